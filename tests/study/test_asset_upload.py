from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.data.reading import File, read_asset_table
from sparse_frontier.study.options import Assets
from sparse_frontier.study.tables.assets import assets_frame, assets_of, with_upload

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


FACTS = (
    b"ticker,lower bound,upper bound,market cap,score,Region\n"
    b"KO,-5,10,260,71.5,North-America\nGE,0,,180,,NORTH AMERICA\nSAP,,,,64,-\n"
)


def test_bounds_market_weights_and_other_columns_are_read():
    table = read_asset_table(File("facts.csv", FACTS))[0]
    assert table.column("lower_bound") == {"KO": -5, "GE": 0} and not table.column("min_weight")
    assert table.column("upper_bound") == {"KO": 10}
    assert table.column("market_weight") == {"KO": 260, "GE": 180}
    assert table.numbers() == {"score": {"KO": 71.5, "SAP": 64}}
    assert table.labels() == {"Region": {"North-America": ["KO", "GE"]}}


def test_other_columns_survive_links_the_editor_its_download_and_another_upload():
    table, kind = read_asset_table(File("facts.csv", FACTS))[0], Assets()
    assert kind.read(kind.write(table)) == table
    frame = assets_frame(table, ("KO", "GE", "SAP"))
    assert assets_of(frame) == table
    again = read_asset_table(File("assets.csv", frame.to_csv(index=False).encode()))[0]
    assert set(table.rows) <= set(again.rows)
    merged, kept = with_upload(table, AssetTable((AssetRow("KO", numbers=(("Score", 3.0),)),)))
    assert merged.numbers() == {"Score": {"KO": 3}} and merged.labels() == table.labels()
    assert kept == ["Lower bound (%)", "Upper bound (%)", "Market weight", "Region"]
