"""Made-up exports in many layouts and languages, each with what it holds.

The last prices are OAK 110, ELM 20, FIR 50 and YEW 8, and a dollar is worth 0.8 of other money.
"""

from typing import NamedTuple


class Layout(NamedTuple):
    text: str
    shares: dict[str, float]
    cash: float = 0.0
    apart: float = 0.0
    """The value of what has no prices."""
    currency: str | None = None


LAYOUTS = {
    "a past return in two accounts": Layout(
        "Equity Symbol,Equity Description,Account Number,Currency,Asset Class,Quantity,"
        "Cost Basis,Position Cost,Market Price,Market Value,Profit And Loss,% Return,% "
        "Portfolio\n"
        "OAK,OAK CORP,51234567,USD,STK,37,95.00,3515.00,110.00,4070.00,555.00,15.79,43.44\n"
        "ELM,ELM INC,51234567,USD,STK,165,19.00,3135.00,20.00,3300.00,165.00,5.26,35.22\n"
        "ELM,ELM INC,52345678,USD,STK,100,22.00,2200.00,20.00,2000.00,-200.00,-9.09,21.34\n",
        {"OAK": 37, "ELM": 265},
    ),
    "labelled sums with a currency": Layout(
        "\n"
        '"Depotübersicht";"Stand: 30.10.2026, 17:35 Uhr"\n'
        "\n"
        '"Stück / Nominale";"Bezeichnung";"Symbol";"WKN";"Typ";"Währung";"Akt. Kurs";"D'
        'iff. abs";"Diff. %";"Wert in EUR";"Kaufkurs in EUR";"Kaufwert in EUR";"Datum";'
        '"Zeit";"Börse"\n'
        '"37";"Oak AG";"OAK";"710000";"Aktie";"EUR";"110,00";"+0,50";"+0,46%";"4.070,00'
        '";"95,00";"3.515,00";"30.10.2026";"17:35";"Xetra"\n'
        '"215";"Elm SE";"ELM";"A1EWWW";"Aktie";"EUR";"20,00";"-0,10";"-0,50%";"4.300,00'
        '";"19,00";"4.085,00";"30.10.2026";"17:35";"Xetra"\n'
        '"3.000";"2,5% Bund 24/34";"";"BU2Z02";"Anleihe";"EUR";"98,50%";"+0,10";"+0,10%'
        '";"2.955,00";"99,00%";"2.970,00";"30.10.2026";"17:30";"Stuttgart"\n'
        "\n"
        '"Depotwert";"EUR";"11.325,00"\n'
        '"Kaufwert";"EUR";"10.570,00"\n'
        '"Veränderung";"EUR";"+755,00"\n',
        {"OAK": 37, "ELM": 215},
        0,
        2955,
    ),
    "a total under a title of options": Layout(
        "Account Statement for 123456789 (margin) since 10/29/26 through 10/30/26\n"
        "\n"
        "Equities\n"
        "Symbol,Description,Qty,Trade Price,Mark,Mark Value\n"
        'OAK,OAK CORP,+37,95.00,110.00,"$4,070.00"\n'
        'FIR,FIR CO,-24,55.00,50.00,"($1,200.00)"\n'
        ',OVERALL TOTALS,,,,"$2,870.00"\n'
        "\n"
        "Options\n"
        "Symbol,Option Code,Exp,Strike,Type,Qty,Trade Price,Mark,Mark Value\n"
        "ELM,ELM270115P18,15 JAN 27,18,PUT,+3,1.00,.85,$255.00\n"
        ",OVERALL TOTALS,,,,,,,$255.00\n"
        "\n"
        "Account Summary\n"
        'Net Liquidating Value,"$6,125.00"\n'
        'Cash & Sweep Vehicle,"$3,000.00"\n'
        'Stock Buying Power,"$8,400.00"\n'
        'Option Buying Power,"$4,200.00"\n',
        {"OAK": 37, "FIR": -24},
        3000,
        255,
    ),
    "subtotals of other columns": Layout(
        " ;Symbol;Quantity;Unit cost;Total value;Daily change;Price;CCY;P&L Nominal CHF"
        ";Total value CHF;Positions %\n"
        "Shares;;;;;;;;;;\n"
        " ;OAK;37;95.00;4'070.00;18.50;110.00;CHF;555.00;4'070.00;35.18%\n"
        " ;ELM;215;19.00;4'300.00;-21.50;20.00;CHF;215.00;4'300.00;37.17%\n"
        " ;Shares subtotal in CHF;;;;;;;770.00;8'370.00;72.34%\n"
        "ETFs;;;;;;;;;;\n"
        " ;FIR;64;45.00;3'200.00;6.40;50.00;CHF;320.00;3'200.00;27.66%\n"
        " ;ETFs subtotal in CHF;;;;;;;320.00;3'200.00;27.66%\n"
        " ;Total CHF;;;;;;;1'090.00;11'570.00;100.00%\n",
        {"OAK": 37, "ELM": 215, "FIR": 64},
    ),
    "a sum over its rows": Layout(
        "Instrument,Symbol,L/S,Currency,Amount,Open price,Current price,P/L,Market value\n"
        'Stocks (3),,,,,,,890.00,"7,170.00"\n'
        'Oak Corp,OAK:xnys,Long,USD,37,95.00,110.00,555.00,"4,070.00"\n'
        'Elm Inc,ELM:xnas,Long,USD,215,19.00,20.00,215.00,"4,300.00"\n'
        'Fir Co,FIR:xnys,Short,USD,-24,55.00,50.00,120.00,"-1,200.00"\n',
        {"OAK": 37, "ELM": 215, "FIR": -24},
    ),
    "no headings": Layout(
        "OAK,37,110.00,4070.00\nELM,215,20.00,4300.00\nFIR,64,50.00,3200.00\n",
        {"OAK": 37, "ELM": 215, "FIR": 64},
    ),
    "debits and credits": Layout(
        "Security,Symbol,Long,Short,Price,Market Value\n"
        'Oak Corp,OAK,137,,110.00,"15,070.00"\n'
        'Fir Co,FIR,,24,50.00,"1,200.00 DR"\n'
        'Cash account,,,,,"400.00 CR"\n'
        'Margin account,,,,,"3,100.00 DR"\n'
        'Net equity,,,,,"11,170.00"\n',
        {"OAK": 137, "FIR": -24},
        -2700,
    ),
    "purchases at today's price": Layout(
        "Symbol,Current Price,Date,Time,Change,Open,High,Low,Volume,Trade Date,Purchase"
        " Price,Quantity,Commission,High Limit,Low Limit,Comment,Transaction Type\n"
        "OAK,110.0,2026/10/30,16:00 EDT,0.5,109.5,110.4,109.1,1234567,20240304,80.0,25."
        "0,4.95,,,,BUY\n"
        "OAK,110.0,2026/10/30,16:00 EDT,0.5,109.5,110.4,109.1,1234567,20260609,105.0,12"
        ".0,4.95,,,,BUY\n"
        "ELM,20.0,2026/10/30,16:00 EDT,-0.1,20.1,20.2,19.9,765432,20250110,19.0,215.0,,,,,BUY\n"
        "FIR,50.0,2026/10/30,16:00 EDT,0.1,50.1,50.2,49.9,65432,,,,,,,,\n"
        "$$CASH,1.0,,,,,,,,,,950.0,,,,,\n",
        {"OAK": 37, "ELM": 215},
        950,
    ),
    "assets across the page": Layout(
        "Symbol,OAK,ELM,FIR\nShares,37,215,64\nPrice,110,20,50\nValue,4070,4300,3200\n",
        {"OAK": 37, "ELM": 215, "FIR": 64},
    ),
    "an unvested status": Layout(
        "Symbol,Grant,Status,Quantity,Price,Value\n"
        "OAK,RSU 2023,Vested,37,110.00,4070.00\n"
        "OAK,RSU 2025,Unvested,80,110.00,8800.00\n"
        "ELM,ESPP,Vested,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a date of sale": Layout(
        "Ticker,Shares,Date bought,Price paid,Date sold,Sale price\n"
        "OAK,37,2024-03-04,80.00,,\n"
        "FIR,64,2024-05-06,41.00,2025-08-01,47.50\n"
        "ELM,215,2025-01-10,19.00,,\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a name beside the first lot alone": Layout(
        "Symbol,Acquired,Quantity,Price,Value\n"
        "OAK,2024-03-04,25,110.00,2750.00\n"
        ",2026-06-09,12,110.00,1320.00\n"
        "ELM,2025-01-10,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "sold, not yet purchased": Layout(
        "Long positions\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "\n"
        '"Securities sold, not yet purchased"\n'
        "Symbol,Quantity,Price,Value\n"
        "FIR,24,50.00,1200.00\n",
        {"OAK": 37, "ELM": 215, "FIR": -24},
    ),
    "orders under the same heading": Layout(
        "Positions\n"
        "Symbol,Qty,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "\n"
        "Buy orders not yet filled\n"
        "Symbol,Qty,Price,Value\n"
        "FIR,64,48.00,3072.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a dated balance": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "\n"
        "Account,Type,Date,Currency,Balance\n"
        "123456,Cash,2026-10-30,USD,1875.00\n",
        {"OAK": 37, "ELM": 215},
        1875,
    ),
    "a dash for the cents": Layout(
        "Kontostand;1'200.-\n"
        "\n"
        "Symbol;Anzahl;Kurs;Wert\n"
        "OAK;37;110.00;4'070.00\n"
        "ELM;215;20.00;4'300.00\n",
        {"OAK": 37, "ELM": 215},
        1200,
    ),
    "quantity and price in unknown words": Layout(
        "Symbol;Akcie;Kurz;Majetek;Nákup;Prodej;Výnosy\n"
        "OAK;37;110,00;4 070,00;0,00;0,00;0,00\n"
        "ELM;215;20,00;4 300,00;0,00;0,00;0,00\n"
        "CZK;2 500,00;1,00;2 500,00;;;\n"
        "Součet;;;10 870,00;;;\n",
        {"OAK": 37, "ELM": 215},
        2500,
    ),
    "carried forward": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "Carried forward,,,4070.00\n"
        "Page 1 of 2\n"
        "Symbol,Quantity,Price,Value\n"
        "Brought forward,,,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Total,,,8370.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a side in the quantity": Layout(
        "Symbol,Description,Position,Open P/L,Avg Price,Last,Total Cost,Market Value\n"
        'OAK,Oak Corp,37 Long,$555.00,95.00,110.00,"$3,515.00","$4,070.00"\n'
        'FIR,Fir Co,24 Short,$120.00,55.00,50.00,"$1,320.00","$1,200.00"\n',
        {"OAK": 37, "FIR": -24},
    ),
    "a unit in the quantity": Layout(
        "Bezeichnung;Symbol;Stk./Nominale;akt. Kurs;akt. Wert\n"
        "OAK AG;OAK;37 Stk.;110,00 EUR;4.070,00 EUR\n"
        "ELM SE;ELM;215 Stk.;20,00 EUR;4.300,00 EUR\n",
        {"OAK": 37, "ELM": 215},
    ),
    "long headings": Layout(
        "Investment ticker symbol,Exchange,Investment name,Currency,Starting shareholdi"
        "ng,Ending shareholding,Starting share price,Ending share price,Starting invest"
        "ment dollar value,Ending investment dollar value\n"
        "OAK,NYSE,Oak Corp,USD,30,37,104.00,110.00,3120.00,4070.00\n"
        "ELM,NYSE,Elm Inc,USD,200,215,21.00,20.00,4200.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "the same lot in two accounts": Layout(
        '"Positions for All-Accounts as of 04:12 PM ET, 10/30/2026"\n'
        "\n"
        '"Joint_Tenant ...101"\n'
        '"Symbol","Description","Quantity","Price","Market Value"\n'
        '"OAK","OAK CORP","100","$110.00","$11,000.00"\n'
        '"Cash & Cash Investments","--","--","--","$50.00"\n'
        '"Account Total","--","--","--","$11,050.00"\n'
        "\n"
        '"Rollover_IRA ...202"\n'
        '"Symbol","Description","Quantity","Price","Market Value"\n'
        '"OAK","OAK CORP","100","$110.00","$11,000.00"\n'
        '"Futures Cash","--","--","--","$500.00"\n'
        '"Account Total","--","--","--","$11,500.00"\n',
        {"OAK": 200},
        550,
    ),
    "no price and no known heading": Layout(
        "Kode,Lembar,Nilai\nOAK,300,33000\nELM,1500,30000\n", {"OAK": 300, "ELM": 1500}
    ),
    "overdrawn": Layout(
        'Symbol,Quantity,Price,Value\nOAK,100,110,11000.00\nCash,,,"1,500.00 DR"\n',
        {"OAK": 100},
        -1500,
    ),
    "swedish": Layout(
        "Kontonummer;Namn;Kortnamn;Volym;Marknadsvärde;GAV (SEK);Valuta;ISIN;Typ\n"
        "9551;Oak AB;OAK;30;3300,00;95,20;SEK;SE0000000001;STOCK\n"
        "9551;Elm AB;ELM;150;3000,00;22,10;SEK;SE0000000002;STOCK\n",
        {"OAK": 30, "ELM": 150},
    ),
    "finnish": Layout(
        "Nimi\tTunnus\tMäärä\tKeskihinta\tViimeisin\tHankinta-arvo\tMarkkina-arvo\tTuotto\n"
        "Tammi\tOAK\t12\t90,00\t110,00\t1080,00\t1320,00\t240,00\n"
        "Jalava\tELM\t45\t24,00\t20,00\t1080,00\t900,00\t-180,00\n"
        "Käteinen\t\t\t\t\t\t310,50\t\n",
        {"OAK": 12, "ELM": 45},
        310.5,
    ),
    "polish": Layout(
        "Rachunek;12345678\nŚrodki pieniężne;1 250,00 PLN\n\n"
        "Papier;Giełda;Liczba dostępna;Kurs;Waluta;Wartość\n"
        "OAK;WWA-GPW;40;110,00;PLN;4 400,00\nFIR;WWA-GPW;10;50,00;PLN;500,00\nRazem;;;;;4 900,00\n",
        {"OAK": 40, "FIR": 10},
        1250,
    ),
    "turkish": Layout(
        "Sembol;Son Fiyat;Lot;Maliyet;Tutar;K/Z\nOAK;110,00;25;101,50;2.750,00;212,50\n"
        "YEW;8,00;900;7,10;7.200,00;810,00\nToplam;;;;9.950,00;1.022,50\n",
        {"OAK": 25, "YEW": 900},
    ),
    "chinese": Layout(
        "资金余额,可用资金,总资产\n1500.00,1500.00,9000.00\n\n"
        "证券代码,证券名称,股票余额,可用余额,成本价,市价,市值\n"
        "OAK,橡树,50,30,99.000,110.000,5500.00\nELM,榆树,100,100,21.000,20.000,2000.00\n",
        {"OAK": 50, "ELM": 100},
        1500,
    ),
    "korean": Layout(
        "종목,보유수량,매입가,현재가,평가금액,평가손익\nOAK,7,100,110,770,70\nFIR,30,55,50,1500,-150\n",
        {"OAK": 7, "FIR": 30},
    ),
    "french": Layout(
        "Portefeuille au 30/10/2026\nSolde espèces;842,10 €\nÉvaluation titres;3 200,00 €\n"
        "Total;4 042,10 €\n\nLibellé;Mnémo;Qté;PRU;Cours;Valorisation;+/- values\n"
        "Chêne;OAK;20;88,00;110,00;2 200,00;440,00\nSapin;FIR;20;52,00;50,00;1 000,00;-40,00\n",
        {"OAK": 20, "FIR": 20},
        842.1,
    ),
    "pence": Layout(
        'Client Name:,A Person\nClient Number:,1234567\nStock value:,"3,100.00"\n'
        'Total cash:,420.00\nAmount available to invest:,400.00\nTotal value:,"3,520.00"\n\n'
        "Code,Stock,Units held,Price (pence),Value (£),Cost (£),Gain/loss (£)\n"
        'OAK,Oak plc,10,"11,000.00","1,100.00",900.00,200.00\n'
        'ELM,Elm plc,100,"2,000.00","2,000.00","2,100.00",-100.00\n'
        ',Totals,,,"3,100.00","3,000.00",100.00\n',
        {"OAK": 10, "ELM": 100},
        420,
    ),
    "lots under a position": Layout(
        "Symbol,Last Price $,Qty #,Price Paid $,Value $\nOAK,110,30,95,3300\n"
        "01/05/2024,110,10,85,1100\n03/07/2025,110,20,100,2200\nELM,20,50,18,1000\n"
        "06/02/2025,20,50,18,1000\nCASH,,,,250.75\nTOTAL,,,,4550.75\n",
        {"OAK": 30, "ELM": 50},
        250.75,
    ),
    "option codes": Layout(
        "Symbol,Description,Quantity,Last Price,Current Value\nOAK,OAK CORP,200,$110.00,$22000.00\n"
        " -OAK270115C120,OAK JAN 15 2027 $120 CALL,-2,$3.10,-$620.00\n"
        "FCASH**,HELD IN FCASH,,,$900.00\n",
        {"OAK": 200},
        900,
        -620,
    ),
    "options by type": Layout(
        "Account,Symbol,Type,Quantity,Exp Date,Strike Price,Call/Put,Mark,Net Liq\n"
        "5W1,OAK,STOCK,100,,,,110.00,11000.00\n5W1,OAK,OPTION,1,Jan 15 2027,100,Put,2.50,250.00\n"
        "5W1,FIR,STOCK,-40,,,,50.00,-2000.00\n",
        {"OAK": 100, "FIR": -40},
        0,
        250,
    ),
    "a table for each kind": Layout(
        "Equities\nSymbol,Shares,Price,Market Value\nOAK,10,110,1100\nTotal equities,,,1100\n\n"
        "Funds\nTicker,Units,NAV,Current Value\nELM,55.5,20,1110\nTotal funds,,,1110\n\n"
        "Cash\nDescription,Balance\nBank sweep,790\n\nAccount total,3000\n",
        {"OAK": 10, "ELM": 55.5},
        790,
    ),
    "values in the base currency": Layout(
        "Instrument,Currency,Amount,Price,FX rate,Value (EUR)\nOAK,EUR,10,110,1,1100\n"
        "ZZZ,USD,20,50,0.8,800\nCash EUR,EUR,,,1,300\nCash USD,USD,500,,0.8,400\n",
        {"OAK": 10},
        700,
        800,
        "EUR",
    ),
    "a table of balances": Layout(
        "Currency,Cash,Market Value,Total Equity\nCAD,700,2200,2900\nUSD,1000,0,1000\n\n"
        "Symbol,Open Quantity,Avg Price,Price,Market Value,Currency\nOAK,20,99,110,2200,CAD\n",
        {"OAK": 20},
        1500,
        0,
        "CAD",
    ),
    "balances in sentences": Layout(
        '"Positions as of 10/30/2026"\n"Cash balance: $1,234.56"\n"Buying power: $2,469.12"\n\n'
        "Symbol,Qty,Last\nOAK,5,110\nYEW,125,8\n",
        {"OAK": 5, "YEW": 125},
        1234.56,
    ),
    "a debit without a minus": Layout(
        "Symbol,Quantity,Price,Value\nOAK,100,110,11000\nFIR,40,50,2000\n\n"
        "Long market value,13000\nDebit balance,4000\nAccount equity,9000\n",
        {"OAK": 100, "FIR": 40},
        -4000,
    ),
    "titles for long and short": Layout(
        "Symbol,Shares,Price,Value\nLong positions,,,\nOAK,100,110,11000\nShort positions,,,\n"
        "ELM,150,20,3000\n",
        {"OAK": 100, "ELM": -150},
    ),
    "columns for long and short": Layout(
        "Symbol,Long Quantity,Short Quantity,Market Value\nOAK,60,0,6600\nELM,0,75,-1500\n",
        {"OAK": 60, "ELM": -75},
    ),
    "brackets": Layout(
        'Security,Ticker,Position,Px,MV\nOak,OAK,"1,200",110.00,"132,000"\n'
        'Elm,ELM,(500),20.00,"(10,000)"\nUS Dollar,USD,"8,000",1.00,"8,000"\n',
        {"OAK": 1200, "ELM": -500},
        8000,
    ),
    "german bond": Layout(
        "Stück/Nominale;Einheit;Bezeichnung;Symbol;Kurs;Kurswert\n15;Stück;Eiche;OAK;110,00;1.650,00\n"
        "10.000;EUR;2,5% Bund 35;;97,50 %;9.750,00\n;;Depotwert;;;11.400,00\n",
        {"OAK": 15},
        0,
        9750,
    ),
    "exchange after a colon": Layout(
        "Instrument,Symbol,Amount,Open price,Current price,Exposure\n"
        "Oak Corp,OAK:xnys,14,101.2,110,1540\nFir Inc,FIR:xnas,33,47.5,50,1650\n",
        {"OAK": 14, "FIR": 33},
    ),
    "ticker before the name": Layout(
        "Holding,Units,Unit price,Balance\nOAK - Oak Growth Fund,12.5,$110.00,$1375.00\n"
        "ELM - Elm Income Fund,80.25,$20.00,$1605.00\n",
        {"OAK": 12.5, "ELM": 80.25},
    ),
    "australian": Layout(
        "Account Number: 2233445\nCode,Avail Units,Purchase $,Last $,Change $,Mkt Value $,Wgt %\n"
        "OAK,30,98.00,110.00,0.50,3300.00,62.26\nELM,100,21.00,20.00,-0.10,2000.00,37.74\n"
        "Subtotal,,,,,5300.00,100\nTotal,,,,,5300.00,100\n",
        {"OAK": 30, "ELM": 100},
    ),
    "indian": Layout(
        "Client ID,AB1234\nInvested Value,4950.00\nPresent Value,5300.00\nUnrealized P&L,350.00\n\n"
        "Symbol,ISIN,Quantity Available,Quantity Long Term,Quantity Pledged (Margin),"
        "Average Price,Previous Closing Price\nOAK,INE000A01011,30,10,0,95,110\n"
        "ELM,INE000A01029,100,0,0,21,20\n",
        {"OAK": 30, "ELM": 100},
    ),
    "accounts side by side": Layout(
        "Ticker,Price,Shares (Pension),Shares (Taxable),Total Shares\nOAK,110,10,5,15\n"
        "ELM,20,,40,40\n",
        {"OAK": 15, "ELM": 40},
    ),
    "brazilian": Layout(
        "Produto;Instituição;Código de Negociação;Quantidade;Quantidade Disponível;"
        "Preço de Fechamento;Valor Atualizado\nOAK - CARVALHO SA;XP;OAK;100;60;110,00;11.000,00\n"
        "YEW - TEIXO SA;XP;YEW;300;300;8,00;2.400,00\n;;;;;;Total\n;;;;;;13.400,00\n",
        {"OAK": 100, "YEW": 300},
    ),
    "groups with their sums": Layout(
        "Name,Symbol,Shares,Quote,Market Value\nTechnology,,,,4300\nOak,OAK,30,110,3300\n"
        "Fir,FIR,20,50,1000\nUtilities,,,,800\nYew,YEW,100,8,800\nCash,,,,900\nTotals,,,,6000\n",
        {"OAK": 30, "FIR": 20, "YEW": 100},
        900,
    ),
    "open trades": Layout(
        "Ticket,Open Time,Type,Size,Symbol,Open Price,Market Price,Profit\n"
        "5501,2026.09.01 10:00,buy,20,OAK,100,110,200\n"
        "5502,2026.09.04 11:30,sell,50,ELM,22,20,100\n",
        {"OAK": 20, "ELM": -50},
    ),
    "russian": Layout(
        "Тикер;Кол-во;Цена;Стоимость\nOAK;18;110,00;1 980,00\nELM;70;20,00;1 400,00\n"
        "Денежные средства;;;620,00\nИтого;;;4 000,00\n",
        {"OAK": 18, "ELM": 70},
        620,
    ),
    "accrued income": Layout(
        "Ticker,Description,Quantity,Price,Value\nOAK,Oak,10,110,1100\n"
        "QACDS,CHASE DEPOSIT SWEEP,350.2,1,350.2\n"
        "912800AA1,US TREASURY BILL 03/18/2027,3000,98.9,2967\n\nFOOTNOTES\n"
        "1,Prices are as of the last close\n",
        {"OAK": 10},
        350.2,
        2967,
    ),
    "czech": Layout(
        "Symbol;Akcie;Kurz;Majetek;Zisk\nOAK;35;110,00;3 850,00;120,00\n"
        "ELM;60;20,00;1 200,00;-30,00\nCZK;900,00;;900,00;\nCelkem;;;5 950,00;90,00\n",
        {"OAK": 35, "ELM": 60},
        900,
    ),
    "price before quantity": Layout(
        "Papír;Árfolyam;Darab;Érték\nOAK;110,00;3;330,00\nYEW;8,00;250;2000,00\n",
        {"OAK": 3, "YEW": 250},
    ),
    "whole prices first": Layout(
        "Kode,Harga,Lembar,Nilai\nOAK,110,300,33000\nELM,20,1500,30000\n", {"OAK": 300, "ELM": 1500}
    ),
    "two cash rows and their total": Layout(
        "Symbol,Qty,Price,Value\nOAK,10,110,1100\nSettled cash,,,400\nUnsettled cash,,,100\n"
        "Total cash,,,500\n",
        {"OAK": 10},
        500,
    ),
    "buying power as a row": Layout(
        "Symbol,Qty,Price,Value\nOAK,10,110,1100\nCash,,,400\n"
        "Cash available to withdraw,,,350\nBuying power,,,800\n",
        {"OAK": 10},
        400,
    ),
    "cash beside the table": Layout(
        "Symbol,Shares,Price,Value,,,\nOAK,10,110,1100,,Cash,750\nELM,5,20,100,,Total,1950\n",
        {"OAK": 10, "ELM": 5},
        750,
    ),
    "a cash column": Layout(
        "Account,Symbol,Shares,Cash Balance\nA1,OAK,10,600\nA1,ELM,5,600\n",
        {"OAK": 10, "ELM": 5},
        600,
    ),
    "closed positions below": Layout(
        "Open positions\nSymbol,Qty,Price,Value\nOAK,10,110,1100\n\nClosed positions\n"
        "Symbol,Qty,Price,Value\nELM,50,20,1000\n",
        {"OAK": 10},
    ),
    "a status column": Layout(
        "Symbol,Status,Qty,Price\nOAK,Open,10,110\nELM,Closed,50,20\n", {"OAK": 10}
    ),
    "accounts, then all accounts": Layout(
        "Account,Symbol,Qty,Value\nA,OAK,10,1100\nB,OAK,5,550\nAll accounts,OAK,15,1650\n",
        {"OAK": 15},
    ),
    "a total for each ticker": Layout(
        "Symbol,Acquired,Quantity,Price,Value\nOAK,2024-01-05,10,110,1100\n"
        "OAK,2025-02-03,5,110,550\nOAK Total,,15,,1650\nELM,2025-03-03,5,20,100\n"
        "ELM Total,,5,,100\n",
        {"OAK": 15, "ELM": 5},
    ),
    "a total in the lot column": Layout(
        "Symbol,Lot,Quantity,Price,Value\nOAK,1,10,110,1100\nOAK,2,5,110,550\n"
        "OAK,Total,15,110,1650\n",
        {"OAK": 15},
    ),
    "L and S": Layout(
        "Symbol,L/S,Quantity,Price\nOAK,L,100,110\nELM,S,50,20\n", {"OAK": 100, "ELM": -50}
    ),
    "short term": Layout(
        "Symbol,Quantity,Price,Term\nOAK,100,110,Long\nELM,50,20,Short\n", {"OAK": 100, "ELM": 50}
    ),
    "a future": Layout(
        "Symbol,Asset Class,Position,Price,Market Value\nOAK,STK,10,110,1100\n"
        "ESZ6,FUT,1,6000,300000\nUSD,CASH,400,1,400\n",
        {"OAK": 10},
        400,
    ),
    "cash in two currencies above": Layout(
        "Cash (EUR),1000.00\nCash (USD),500.00\n\nSymbol,Quantity,Price,Value (EUR)\n"
        "OAK,10,110,1100\n",
        {"OAK": 10},
        1400,
        0,
        "EUR",
    ),
    "two rows of headings": Layout(
        ",,Market,Market\nSymbol,Held,Price,Value\nOAK,14,110,1540\nFIR,9,50,450\n",
        {"OAK": 14, "FIR": 9},
    ),
    "cash with a date": Layout(
        "Symbol,Quantity,Price,Value\nOAK,10,110,1100\n\nCash balance as of 10/30/2026,820.00\n",
        {"OAK": 10},
        820,
    ),
    "cash with an account number": Layout(
        "Symbol,Quantity,Price,Value\nOAK,10,110,1100\n\nCash account no. 4411,820.00\n"
        "Accrued dividends,12.00\n",
        {"OAK": 10},
        820,
    ),
    "options under a title": Layout(
        "Symbol,Qty,Price\nStocks,,\nOAK,100,110\nOptions,,\nELM,2,1.5\n", {"OAK": 100}, 0, 300
    ),
    "unvested": Layout("Symbol,Vested Shares,Unvested Shares,Price\nOAK,40,60,110\n", {"OAK": 40}),
    "pound signs": Layout(
        "Investment,Quantity,Unit cost,Last price,Cost,Value,Change\n"
        "Oak Index Fund Acc (OAK),12.3400,£95.00,"
        '£110.00,"£1,172.30","£1,357.40",+15.8%\nCash,,,,,£42.60,\n'
        'Total,,,,,"£1,400.00",\n',
        {"OAK": 12.34},
        42.6,
    ),
    "a deposit at par": Layout(
        '"COB Date","Security #","Symbol","Security Description","Account Nickname","Quan'
        'tity","Price ($)","Value ($)"\n'
        '"10/30/2026","1234","OAK","OAK CORP","--","25","110.00","2,750.00"\n'
        '"10/30/2026","990156937","--","ML DIRECT DEPOSIT PROGRM","--","1,412","1.00","1,'
        '412.00"\n',
        {"OAK": 25},
        1412,
    ),
    "norwegian": Layout(
        "Navn\tTicker\tValuta\tAntall\tGAV\tSiste kurs"
        "\tBelåningsverdi\tVerdi NOK\tAvkast. NOK\n"
        "Eik\tOAK\tNOK\t20\t90\t110\t1540\t2200\t400\n"
        "Alm\tELM\tNOK\t300\t25\t20\t3000\t6000\t-1500\n",
        {"OAK": 20, "ELM": 300},
    ),
    "spanish": Layout(
        "Valor;Ticker;Títulos;Cotización;Importe;"
        "Plusvalía\nRoble;OAK;15;110,00;1.650,00;20,00\n"
        "Olmo;ELM;200;20,00;4.000,00;-50,00\n\nSaldo disponible;1.350,00\n"
        "Patrimonio total;7.000,00\n",
        {"OAK": 15, "ELM": 200},
        1350,
    ),
    "dutch margin": Layout(
        "Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR\n"
        'CASH & CASH FUND & FTX CASH (EUR),,,,EUR,"-300,00","-300,00"\n'
        'CASH & CASH FUND & FTX CASH (USD),,,,USD,"100,00","80,00"\n'
        'OAK,OAK,10,"110,00",EUR,"1100,00","1100,00"\n',
        {"OAK": 10},
        -220,
        0,
        "EUR",
    ),
    "an option and a debit": Layout(
        '"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Securi'
        'ty Type"\n"OAK","OAK CORP","100","$110.00","$11,000.00","Equity"\n'
        '"OAK 01/15/2027 120.00 C","CALL OAK CORP $120 EXP 01/15/27","-1","$2.00","-$200.'
        '00","Option"\n'
        '"Cash & Cash Investments","--","--","--","-$800.00","Cash and Money Market"\n'
        '"Futures Cash","--","--","--","$0.00","--"\n'
        '"Futures Positions Market Value","--","--","--","$0.00","--"\n'
        '"Account Total","--","--","--","$10,000.00","--"\n',
        {"OAK": 100},
        -800,
        -200,
    ),
    "multipliers and sides": Layout(
        "ClientAccountID,CurrencyPrimary,FXRateToBase,AssetClass,Symbol,ListingExchange,M"
        "ultiplier,Strike,Put/Call,Quantity,MarkPrice,PositionValue,CostBasisPrice,Side\n"
        "U1,USD,1,STK,OAK,NYSE,1,,,30,110,3300,100,Long\n"
        "U1,USD,1,STK,FIR,NASDAQ,1,,,-10,50,-500,55,Short\n"
        "U1,USD,1,OPT,OAK   270115P00100000,CBOE,100,100,P,1,2,200,3,Long\n",
        {"OAK": 30, "FIR": -10},
        0,
        200,
    ),
    "japanese": Layout(
        "保有証券一覧\n\n株式（特定預り）合計\n\n評価額合計,評価損益合計\n13000,+500\n\n株式（特定預り）\n\n"
        "銘柄コード,銘柄名称,保有株数,売却注文中,取得単価,現在値,取得金額,評価額,"
        "評価損益\nOAK,樫,100,,105,110,10500,11000,+500\nELM,楡,100,,20,20,2000,2000,0\n\n"
        "株式（NISA預り）合計\n\n評価額合計,評価損益合計\n1100,+100\n\n株式（NISA預り）\n\n"
        "銘柄コード,銘柄名称,保有株数,売却注文中,取得単価,現在値,取得金額,評価額,"
        "評価損益\nOAK,樫,10,,100,110,1000,1100,+100\n",
        {"OAK": 110, "ELM": 100},
    ),
    "loan row positive": Layout(
        "Symbol,Name,Shares,Price,Value\nOAK,Oak,100,110,11000\n,Margin loan,,,3000\n"
        ",Net account value,,,8000\n",
        {"OAK": 100},
        -3000,
    ),
    "loan column": Layout(
        "Account,Securities,Cash,Margin Loan,Net Equity\nX1,11000,0,2000,9000\n\n"
        "Ticker,Units,Last,Value\nOAK,100,110,11000\n",
        {"OAK": 100},
        -2000,
    ),
    "one account's cash in, one out": Layout(
        "Account A\nSymbol,Qty,Price,Value\nOAK,10,110,1100\nCash,,,200\n\nAccount B\n"
        "Cash balance,700\nSymbol,Qty,Price,Value\nELM,10,20,200\n",
        {"OAK": 10, "ELM": 10},
        900,
    ),
    "cash by symbols": Layout(
        "Symbol,Quantity,Price,Value\nOAK,10,110,1100\nUSD.CASH,300,1,300\n"
        "CUR:USD,200,1,200\nUS DOLLAR,50,1,50\n",
        {"OAK": 10},
        550,
    ),
    "cash-account type": Layout(
        "Symbol,Acct Type,Quantity,Price,Value\nOAK,Margin,10,110,1100\n"
        "ZZZ,Cash,10,30,300\nELM,Short,5,20,100\n",
        {"OAK": 10, "ELM": -5},
        0,
        300,
    ),
    "bond in nominal": Layout(
        "Security,Nominal,Price %,Accrued,Market Value\nOAK,10,110,,1100\n"
        "Acme 4.5 2030,20000,101.25,150,20400\n",
        {"OAK": 10},
        0,
        20400,
    ),
    "bond kind in german": Layout(
        "Symbol;Gattung;Bestand;Kurs\nOAK;Aktie;10;110,00\nA1B2C3;Anleihe;5000;98,00 %\n",
        {"OAK": 10},
        0,
        4900,
    ),
    "option in german": Layout(
        "Symbol;Art;Stück;Kurs;Kurswert\nOAK;Aktie;100;110,00;11000,00\n"
        "ELM;Kaufoption;2;1,50;300,00\n",
        {"OAK": 100},
        0,
        300,
    ),
    "lent shares": Layout(
        "Symbol,Quantity,On Loan,Price,Value\nOAK,100,40,110,11000\n", {"OAK": 100}
    ),
    "pending": Layout(
        "Symbol,Settled Quantity,Trade Date Quantity,Price\nOAK,100,130,110\nELM,10,10,20\n",
        {"OAK": 130, "ELM": 10},
    ),
    "two days": Layout(
        "Symbol,Qty 2026-09-30,Qty 2026-10-30,Price,Value\nOAK,100,130,110,14300\n"
        "ELM,10,10,20,200\n",
        {"OAK": 130, "ELM": 10},
    ),
    "footer sum with counts": Layout(
        "Ticker,Shares,Price,Value\nOAK,10,110,1100\nELM,10,20,200\n2 holdings,20,,1300\n",
        {"OAK": 10, "ELM": 10},
    ),
    "sell in french": Layout(
        "Code;Sens;Quantité;Cours\nOAK;Acheteur;10;110,00\nELM;Vendeur;10;20,00\n",
        {"OAK": 10, "ELM": -10},
    ),
    "same cash twice": Layout(
        "Account,One\nCash,500\nSymbol,Qty,Price,Value\nOAK,10,110,1100\nAccount,Two\n"
        "Cash,500\nSymbol,Qty,Price,Value\nELM,10,20,200\n",
        {"OAK": 10, "ELM": 10},
        1000,
    ),
    "a total quantity in french": Layout(
        "Code;Quantité disponible;Quantité totale;Cours\nOAK;50;150;110,00\nELM;160;160;20,00\n",
        {"OAK": 150, "ELM": 160},
    ),
    "balances by name": Layout(
        "Symbol,Description,Units,Price,Value,Ccy\nOAK,Oak,10,110,1100,EUR\n"
        ",Euro balance,,,1000,EUR\n,US dollar balance,,,500,USD\n",
        {"OAK": 10},
        1400,
        0,
        "EUR",
    ),
    "german accounts": Layout(
        "Konto;Depot 1\nKontostand;500,00\n\nSymbol;Anzahl;Kurs;Wert\n"
        "OAK;10;110,00;1100,00\n\nKonto;Depot 2\nKontostand;3.000,00\n\n"
        "Symbol;Anzahl;Kurs;Wert\nELM;100;20,00;2000,00\n",
        {"OAK": 10, "ELM": 100},
        3500,
    ),
    "a summary of the account": Layout(
        "Account Summary\n"
        "Account,Total Value,Day's Gain,Cash & Equivalents,Buying Power\n"
        "IRA -1234,4600.00,12.00,3500.00,3500.00\n\nView Summary - All Positions\n"
        "Symbol,Qty,Last Price,Value\nOAK,10,110,1100\n",
        {"OAK": 10},
        3500,
    ),
    "a coupon in quarters": Layout(
        "Ticker,Name,Quantity,Price\nOAK,Oak,100,110\n"
        "XS1234567890,Acme Corp 4 1/4 2032,8000,97.5\n",
        {"OAK": 100},
        0,
        7800,
    ),
    "japanese sides": Layout(
        "銘柄,売買,数量,現在値\nOAK,買建,300,110\nELM,売建,80,20\n", {"OAK": 300, "ELM": -80}
    ),
    "korean blocks": Layout(
        "계좌 A\n\n종목,수량,평가금액\nOAK,10,1100\n\n계좌 B 소계\n\n"
        "평가합계,손익합계\n2000,-45\n\n계좌 B\n\n"
        "종목,수량,평가금액\nELM,100,2000\n",
        {"OAK": 10, "ELM": 100},
    ),
    "tickers as titles": Layout(
        "Position,Shares,Last\nOAK,,\nOak Corp common,200,110\nELM,,\n"
        "Elm Inc common,80,20\nCash,,\nUS Dollars,900,1\n",
        {"OAK": 200, "ELM": 80},
        900,
    ),
    "trades with numbers for dates": Layout(
        "Symbol,Trade Date,Quantity,Type\nOAK,20250203,150,Buy\nOAK,20250908,50,Sell\n"
        "ELM,20250414,240,Buy\n",
        {"OAK": 100, "ELM": 240},
    ),
    "a summary under the table": Layout(
        "Symbol,Quantity,Price,Value\nOAK,10,110,1100\nELM,20,20,400\n\n"
        "Securities,1500\nUninvested funds,600\nUnsettled trades,-150\n"
        "Account value,1950\n",
        {"OAK": 10, "ELM": 20},
        450,
    ),
    "tickers with a broker's own ending": Layout(
        "Ticker,Quantity,Price,Value\nOAK_US_EQ,37,110.00,4070.00\nELM_US_EQ,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a word for a weight beside an amount": Layout(
        "Symbol,Quantity,Price,Value,Weight\n"
        "OAK,37,110.00,4070.00,48.6\n"
        "ELM,215,20.00,4300.00,51.4\n"
        "FIR,1,50.00,50.00,negligible\n",
        {"OAK": 37, "ELM": 215, "FIR": 1},
    ),
    "balances under a title of cash": Layout(
        "Name,Symbol,Quantity,Price,Value\n"
        "Shares,,,,\n"
        "Oak Corp,OAK,37,110.00,4070.00\n"
        "Elm Inc,ELM,215,20.00,4300.00\n"
        "Cash and bank accounts,,,,\n"
        "Everyday Saver,,,,1250.40\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "a balance that is its own price": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Cash,,1250.40,1250.40\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "a sum of cash over its balances": Layout(
        "Symbol,Description,Quantity,Price,Value\n"
        "OAK,Oak Corp,37,110.00,4070.00\n"
        "ELM,Elm Inc,215,20.00,4300.00\n"
        "Cash,,,,1250.40\n"
        "Cash,Bank sweep,,,1000.15\n"
        "Cash,Money market,,,250.25\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "a Lombard loan": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Lombard,,,1500.00\n",
        {"OAK": 37, "ELM": 215},
        -1500,
    ),
    "a Swiss private account": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Privatkonto,,,1250.40\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "a bond under its issuer's ticker": Layout(
        "Symbol,Description,Quantity,Price,Value\n"
        "OAK,Oak Corp,37,110.00,4070.00\n"
        "ELM,Elm Inc,215,20.00,4300.00\n"
        "FIR,Fir Co 4.25% 2031 bond,5000,96.00,4800.00\n",
        {"OAK": 37, "ELM": 215},
        0,
        4800,
    ),
    "a ticker and its price over the holding": Layout(
        "Symbol,Price,Quantity,Value\n"
        "OAK,110.00,,\n"
        "Joint,,37,4070.00\n"
        "ELM,20.00,,\n"
        "Joint,,215,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "a security with no ticker": Layout(
        "Symbol,Description,Quantity,Price,Value\n"
        "OAK,Oak Corp,37,110.00,4070.00\n"
        "ELM,Elm Inc,215,20.00,4300.00\n"
        ",Hill Top Growth Fund,100,12.34,1234.00\n",
        {"OAK": 37, "ELM": 215},
        0,
        1234,
    ),
    "a debit mark after a balance": Layout(
        "Cash balance,1500.00,DR\n"
        "\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
        -1500,
    ),
    "a loan under the heading Balance": Layout(
        "Item,Balance\n"
        "Cash,400.00\n"
        "Margin loan,1500.00\n"
        "\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
        -1100,
    ),
    "a sum under an unknown word, with outside cash": Layout(
        "Cash,1250.40\n"
        "\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Kokku,,,9620.40\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "cash and its parts": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "\n"
        "Cash balance,1250.40\n"
        "Bank deposit,1000.15\n"
        "Money market,250.25\n"
        "Account value,9620.40\n",
        {"OAK": 37, "ELM": 215},
        1250.4,
    ),
    "buying power abridged": Layout(
        "Cash,400.00\n"
        "Day Trading BP,33480.00\n"
        "Overnight BP,16740.00\n"
        "\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
        400,
    ),
    "gross exposure": Layout(
        "Gross,9570.00\n"
        "\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "FIR,-24,50.00,-1200.00\n",
        {"OAK": 37, "ELM": 215, "FIR": -24},
    ),
    "a side in Japanese": Layout(
        "銘柄,売買区分,数量,現在値,評価額\nOAK,買建,37,110,4070\nFIR,売建,24,50,1200\n",
        {"OAK": 37, "FIR": -24},
    ),
    "values again in the home currency": Layout(
        "Symbol,Quantity,Price,Value USD,Value EUR\n"
        "OAK,37,110.00,4070.00,3256.00\n"
        "ELM,215,20.00,4300.00,3440.00\n"
        "\n"
        "Exchange USD/EUR,0.80\n"
        "Kokku EUR,6696.00\n",
        {"OAK": 37, "ELM": 215},
        currency="EUR",
    ),
    "foreign cash with a rate": Layout(
        "Symbol,Currency,Quantity,Price,Value in EUR\n"
        "OAK,USD,37,110.00,3256.00\n"
        "ELM,USD,215,20.00,3440.00\n"
        "USD,USD,500.00,,400.00\n",
        {"OAK": 37, "ELM": 215},
        400,
        currency="EUR",
    ),
}
# These cannot be read with certainty, and must say so.
UNCLEAR = {
    "side by side": Layout(
        "Pension,,,,Brokerage,,\n"
        "Ticker,Shares,Value,,Ticker,Shares,Value\n"
        "OAK,37,4070,,FIR,64,3200\n"
        "ELM,215,4300,,YEW,450,3600\n",
        {"OAK": 37, "ELM": 215, "FIR": 64, "YEW": 450},
    ),
    "board lots": Layout(
        "Stock,Lot,Avg Price,Last Price,Market Value\nOAK,4,95,110,44000\nELM,21,19,20,42000\n",
        {"OAK": 400, "ELM": 2100},
    ),
    "cash in a rare currency": Layout(
        'Cash,"PHP 12,500.00"\n'
        "\n"
        "Stock,Total Shares,Market Price,Market Value\n"
        'OAK,37,110.00,"4,070.00"\n'
        'ELM,215,20.00,"4,300.00"\n',
        {"OAK": 37, "ELM": 215},
        12500,
    ),
    "fractions in a column of their own": Layout(
        "Holding,Contract Code,Purchase Value,Current Value,Current Price,Shares,FSRs\n"
        "Oak Ltd,OAK,R3 515.00,R4 114.00,R110.00,37,0.4\n"
        "Elm Ltd,ELM,R4 085.00,R4 300.00,R20.00,215,0\n",
        {"OAK": 37.4, "ELM": 215},
    ),
    "a deposit that matures": Layout(
        "Stocks\n"
        "Symbol,Description,Shares,Price,Value\n"
        'OAK,Oak Corp,37,$110.00,"$4,070.00"\n'
        "\n"
        "Exchange Traded & Closed End Funds\n"
        "Symbol,Description,Shares,Price,Value\n"
        'ELM,Elm Short Term Bond ETF,215,$20.00,"$4,300.00"\n'
        "\n"
        "Certificates of Deposit\n"
        "Description,Maturity Date,Maturity Value,Rate,Value\n"
        'First Bank CD,03/18/2027,"$5,000.00",4.10%,"$5,004.50"\n',
        {"OAK": 37, "ELM": 215},
        0,
        5004.5,
    ),
    "sold, in a remark": Layout(
        "Ticker,Shares,Price,Value,Notes\n"
        "OAK,37,110,4070,core\n"
        "ELM,215,20,4300,\n"
        "FIR,64,50,3200,SOLD in March\n",
        {"OAK": 37, "ELM": 215},
    ),
    "two months": Layout(
        "Holdings at 30 September 2026\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,30,108.00,3240.00\n"
        "ELM,215,20.50,4407.50\n"
        "\n"
        "Holdings at 30 October 2026\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "an extract": Layout(
        "Top holdings\n"
        "Symbol,Quantity,Price,Value\n"
        "ELM,215,20.00,4300.00\n"
        "\n"
        "All holdings\n"
        "Symbol,Quantity,Price,Value\n"
        "ELM,215,20.00,4300.00\n"
        "OAK,37,110.00,4070.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "pasted twice": Layout(
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n"
        "Symbol,Quantity,Price,Value\n"
        "OAK,37,110.00,4070.00\n"
        "ELM,215,20.00,4300.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "tickets": Layout(
        "Position,Symbol,Type,Volume,Open time,Open price,Market price,Purchase value,G"
        "ross P/L\n"
        "1500000001,OAK,BUY,25,04/03/2024 15:31:02,80.00,110.00,2000.00,750.00\n"
        "1500000002,OAK,BUY,12,09/06/2026 16:02:11,105.00,110.00,1260.00,60.00\n"
        "1500000003,ELM,BUY,215,10/01/2025 15:45:00,19.00,20.00,4085.00,215.00\n",
        {"OAK": 37, "ELM": 215},
    ),
    "an unknown word for shares": Layout(
        "stock,how many\nOAK,37\nELM,215\ncash,500\n",
        {"OAK": 37, "ELM": 215},
        500,
    ),
    "values in thousands": Layout(
        "Ticker,Shares,Price,Value ($000)\nOAK,10000,110,1100\nELM,5000,20,100\nCash,,,50\n",
        {"OAK": 10000, "ELM": 5000},
        50000,
    ),
    "a loan in another language": Layout(
        "Titolo;Quantità;Prezzo;Controvalore\nOAK;100;110,00;11.000,00\n"
        "Fido utilizzato;;;-2.000,00\n",
        {"OAK": 100},
        -2000,
    ),
    "an interest-bearing balance": Layout(
        "Net account value,5100.00\nMargin buying power,8000.00\n"
        "Cash purchasing power,4000.00\n\nSymbol,Qty,Price,Value\nOAK,10,110,1100\n",
        {"OAK": 10},
        4000,
    ),
    "margin row positive": Layout(
        "Symbol,Name,Shares,Price,Value\nOAK,Oak,100,110,11000\n,Margin balance,,,3000\n",
        {"OAK": 100},
        -3000,
    ),
    "bond by cusip only": Layout(
        "Symbol,Quantity,Price\nOAK,10,110\n91282CJK8,10000,99.5\n", {"OAK": 10}, 0, 9950
    ),
}
