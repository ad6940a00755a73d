"""Tables as people save them give the clean file's result, or a message that settles the doubt."""

import fcntl
import gzip
import json
import subprocess
import termios
import time
import tracemalloc
from fractions import Fraction
from pathlib import Path

import pytest
from support import BWMJ

from bwmj_ref.formats import text
from bwmj_ref.formats.tables import observations
from bwmj_ref.formats.tables.prices import read_prices
from bwmj_ref.formats.tables.reader import TableOptions

CLEAN = {Fraction(5, 2): Fraction(3, 4), Fraction(2469, 2): Fraction(1, 4)}
COLUMNS = ("--column", "price", "--count-column", "count")


@pytest.mark.parametrize(
    "content",
    [
        "price,count\n2.5,3\n1234.5,1\n",
        "price,count\r2.5,3\r1234.5,1",
        "count\tprice\r\n3\t2.5\r\n1\t1234.5\r\n",
        "price,count\n２．５,３\n1234.5,1\n",
        "price,count\n$  2.50,3\n$ -,0\n$1234.5,1\n",
        "price;count\n2,5;3\n1.234,5;1\n",
        "price;count\n2,5;75,0 %\n7;0\n1.234,5;25%\n",
        "sep=|\nprice|count\n2.5|3\n1,234.5|1\n",
        'price,count\n$2.50,"3,000"\n"$1,234.50","1,000"\n',
        "price;count\n2,50 €;3\n1\u202f234,50 €;1\n",
        "price;count\nCHF 2.5;3\nCHF 1'234.5;1\n",
        "Sales, 2025\nprice\n\n PRICE , Count ,\n2.5, 3,\n,,\n\n1.2345E+03,1,\n",
        'note,price,count\n"a, b\nc",2.5,2\nd,1234.5,1\ne,2.50,1\nf,7,0\n',
        "price,count\n2.5,3\n1234.5,1\n".encode("utf-8-sig"),
        "price\tcount\n2.5\t3\n1234.5\t1\n".encode("utf-16"),
        "price,count\n2.5,3\n1234.5,1\n".encode("utf-16-le"),
        "price;count;où\n2,5 €;3;é\n1234,5 €;1;à\n".encode("cp1252"),
        ("price,count,x\n" + "1,0,plain\n" * 9000 + "£2.5,3,é\n£1234.5,1,\n").encode("cp1252"),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_ordinary_files(imported, content):
    assert imported(content, *COLUMNS).market == CLEAN


def test_one_column_with_decimal_commas(imported):
    assert imported("price\n2,5\n2,5\n1234,5\n2,5\n", "--column", "price").market == CLEAN


def test_a_header_in_a_legacy_code_page(imported):
    saved = "цена;количество покупателей\n2,5;3\n1234,5;1\n".encode("cp1251")
    flags = "--column", "цена", "--count-column", "количество покупателей"
    assert imported(saved, *flags).market == CLEAN
    assert imported(saved, *flags, "--encoding", "cp1251").market == CLEAN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('price,count\n"1,234",1\n', "row 2, column 'price': '1,234' could have a decimal mark"),
        ("price;count\n7;1\n1.234;1\n", "row 3, column 'price': '1.234' could have"),
        ("price,count\n7,1.234\n", "row 2, column 'count': '1.234' could have"),
        ("price;count\n1,5;1\n2.5;1\n", "row 3, column 'price': '2.5' does not fit"),
        ("price,count\n1,1\n\n,1\n", "row 4, column 'price': the cell is empty; mend it, or drop such rows with --skip-bad"),
        ("price,count\n1\n", "row 2, column 'count': the cell is empty"),
        ("price,count\nn/a,1\n", "row 2, column 'price': 'n/a' is not a finite number"),
        ("shop,price,count\na,2,1\nTotal,2,1\n", "row 3, column 'price': this row is marked 'Total'"),
        ("price,count,\n1,234.5,1\n", "row 2 has 3 cells, but the header has 2"),
        ("price,count\n5%,1\n", "'5%' is not a finite number"),
        ("price,count\n5,50%\n6,30\n", "row 3, column 'count': '30' mixes percentages"),
        ("price,count\n5k,1\n", "'5k' is not a finite number"),
        ("price,count\n5²,1\n", "is not a finite number"),
        ("price,count\n1/2/2024,1\n", "is not a finite number"),
        ("price,count\n-$5,1\n", "'-$5' is negative"),
        ("price,count\n$5,1\n€6,1\n", "row 3, column 'price': '€6' is not in $"),
        ("price,count\n1e999999999,1\n", "exponent past the limit"),
        ("price,count\n1,234.5,1\n", "row 2 has 3 cells, but the header has 2"),
        ('price,count,note\n1,1,"open\n2,1,x\n', "check the quotes"),
        ("A title\ncost;count\n1;1\n", "has no column 'price'; its columns are 'cost', 'count'"),
        ("price,price,count\n1,2,3\n", "has 2 columns named 'price'"),
        ("price,count\n", "has no observation"),
        ("", "has no header row"),
        (b"\xd0\xcf\x11\xe0junk", "is an old .xls workbook"),
        (b"PK\x03\x04junk", "not a readable .xlsx workbook"),
    ],
)  # fmt: skip
def test_doubt_is_never_settled_in_silence(imported, content, message):
    market, said = imported(content, *COLUMNS)
    assert market is None
    assert message in said


def test_the_flags_settle_it(imported):
    assert imported("price;count\n1,234;1\n", *COLUMNS, "--decimal", "point").market == {1234: 1}
    assert imported(None, *COLUMNS, "--decimal", "comma").market == {Fraction(1234, 1000): 1}
    market, said = imported("price,count\n2,1\nn/a,1\n,4\n-99,1\n", *COLUMNS, "--skip-bad")
    assert market == {2: 1}
    assert "skipped 3 of the rows, first row 3" in said
    market, said = imported("price,count\n1.125,1\n", *COLUMNS)
    assert market == {Fraction(9, 8): 1}
    assert "with a decimal point" in said


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("Prices\nin May\n\nprice\n4\n7\n", "left out above the header in row 4: 2 rows (the first is row 1)"),
        ("price\n4\n\n \n7\n\n", "left out as empty: 2 rows (the first is row 3)"),
        ('price,why\n4,"\n9,"\n7,x\n', "rows 2 to 3 are read as one"),
        ("price,Currency\n4,usd\n4,USD\n7,JPY\n4,EUR\n", "row 4: the currency is 'JPY', and 'USD' above"),
        ("a,price\nx,4\n,\ny,7\n", "left out as empty: 1 row (row 3)"),
    ],
)  # fmt: skip
def test_nothing_is_left_out_or_mixed_without_a_word(imported, content, notice):
    result = imported(content)
    assert result.prices == [4, 7]
    assert notice in result.said


def test_a_long_cell_in_an_unused_column(imported):
    essay = "word, word\n" * 30_000
    assert imported(f'essay,price\n"{essay}",4\n{"x" * 200_000},7\n').prices == [4, 7]


def test_gzip(imported, monkeypatch):
    packed = gzip.compress("price;count\n2,5;3\n1234,5;1\n".encode("utf-16"))
    assert imported(packed, *COLUMNS).market == CLEAN
    assert "is a damaged gzip file" in imported(packed[:-9], *COLUMNS).said
    assert "is a damaged gzip file" in imported(packed[:-8] + bytes(8), *COLUMNS).said
    monkeypatch.setattr(text, "MAX_LINE", 1000)
    assert (
        "line 2 is longer than the limit" in imported(gzip.compress(b"price\n" + b"1" * 2000)).said
    )


def test_standard_input_that_comes_a_byte_at_a_time():
    command = [*BWMJ, "import", "posted-price", "-", *COLUMNS]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as child:
        packed = gzip.compress(b"price,count\n2.5,3\n1234.5,1\n")
        child.stdin.write(packed[:1])
        while fcntl.ioctl(child.stdin, termios.FIONREAD, bytes(4)) != bytes(4):
            time.sleep(0.01)
        assert json.loads(child.communicate(packed[1:])[0])["valuations"] == [2.5, 1234.5]


def test_rows_are_passed_on_in_batches_once_the_decimal_mark_is_shown(imported, monkeypatch):
    monkeypatch.setattr(observations, "_BATCH", 2)
    rows = "".join(f"1.500;{count}\n" for count in range(1, 21))
    result = imported(f"price;count\n{rows}2,5;420\n{rows}", *COLUMNS)
    assert result.market == {Fraction(5, 2): Fraction(1, 2), 1500: Fraction(1, 2)}


def test_ten_times_the_rows_take_the_same_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(observations, "_BATCH", 100)

    def peak(rows):
        path = tmp_path / "table"
        path.write_text("price,n\n" + "".join(f"{k % 97},{k % 101}\n" for k in range(rows)))
        tracemalloc.start()
        try:
            read_prices(path, ["price", "n"], TableOptions(), False)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(600) * 1.5 > peak(6000)


def test_a_million_rows_with_ten_thousand_prices(bwmj):
    Path("big.csv").write_text("price\n" + "".join(f"{k / 100}\n" for k in range(1, 10_001)) * 100)
    ran = bwmj("import", "posted-price", "big.csv", "--column", "price", "-o", "big.json")
    assert "different prices: 10,000" in ran.err
    report = json.loads(bwmj("run", "big.json", "--horizon", "1e12", "--json").out)
    assert (report["exact"]["optimum"], report["pieces"]) == ("5001/200", 10_000)
    assert "violated" not in {lemma["verdict"] for lemma in report["lemmas"].values()}


@pytest.mark.parametrize(
    ("content", "flags", "said"),
    [
        ("price,n\n9.99,1.200\n19.99,800\n", "--count-column n", "read '1.200' as 1.2, not as thousands"),
        ("price,r\n10,2.5%\n5,0.9\n", "--rate-column r", "read '0.9' as 90%"),
        ("price,r(%)\n10,0.6\n5,0.9\n", "--rate-column r(%)", "read '0.6' as 60%"),
        ("price,Currency code\n10,USD\n2500,JPY\n", "", "row 3: the currency code is 'JPY'"),
        ("price\n50¢\n2\n", "", "row 3, column 'price': '2' mixes cents"),
    ],
)  # fmt: skip
def test_a_doubtful_scale_is_said(imported, content, flags, said):
    assert said in imported(content, *flags.split()).said


def test_a_clear_count_gets_no_notice(imported):
    assert "thousands" not in imported('price,n\n9.99,"1,200"\n', "--count-column", "n").said
