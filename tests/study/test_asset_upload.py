from data.common import AssetRow, AssetTable
from study.tables.assets import assets_frame, with_upload

BEFORE = AssetTable((AssetRow("BRK-B", "Financials", current_weight=60), AssetRow("KO", "Staples")))


def test_new_holdings_keep_the_sectors_and_replace_all_old_holdings():
    upload = AssetTable((AssetRow("ko", shares=5), AssetRow("GE", shares=2)))
    merged, kept = with_upload(BEFORE, upload)
    assert kept == ["Sector"]
    assert set(merged.rows) == {
        AssetRow("KO", "Staples", shares=5),
        AssetRow("GE", shares=2),
        AssetRow("BRK-B", "Financials"),
    }


def test_a_file_with_every_column_replaces_the_table():
    upload = AssetTable((AssetRow("GE", "Industrials", current_weight=100),))
    assert with_upload(BEFORE, upload) == (upload, [])


def test_the_editor_lists_holdings_first():
    frame = assets_frame(BEFORE, ("AMD", "KO", "BRK-B"))
    assert list(frame["Asset"]) == ["BRK-B", "AMD", "KO", "cash"]
