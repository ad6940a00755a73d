"""The header is found among records, whatever stands above it, in it or below it."""

from fractions import Fraction

import pytest


@pytest.mark.parametrize(
    "content",
    [
        'no,"Height\n(cm)",price,remark\n1,170,4,\n2,182,7,\n',
        'no;price;"Remark,\nif any"\n1;4;x\n2;7;y\n',
        'no;"What is a fair\nprice\nto you?";price\n1;9;4\n2;9;7\n',
        '"Pri\nce",no\n4,1\n7,2\n',
        ",why,price\n0,price,4\n1,looks,7\n",
        "price,no,\n4,1,price\n7,2,x\n",
        ",why,price\n0,looks,4\n1,price,7\n",
        'why,price\n"the\nprice\nis low",4\nlooks,7\n',
        "price\n\nno,price\n1,4\n2,7\n",
        "price\n2031\nno,price\n1,4\n2,7\n",
        "Sorted by,price\nno,age,price\n1,30,4\n2,40,7\n",
        "Sorted by,price\nRows,2\nno,age,price\n1,9,4\n2,9,7\n",
        "Report,price\nprice,2031\nno,age,price\n1,9,4\n2,9,7\n",
        "Sorted by,price\nRows,2\nprice\n4\n7\n",
        "Sorted by, price\nno;price\na,1;4\nb,2;7\n",
        '"An open quote\nno,price\n"a",4\n"b",7\n',
        '"price"\n"1",4\n"2",7\n',
        '"price"\n"1" 4\n"2" 7\n',
        '"age" "price"\n"Ann Lee" 30 4\n"Bo" 40 7\n',
        '"age"\t"price"\n"1"\t30\t4\n"2"\t40\t7\n',
        '"price","age"\n"4","30",\n"7","40",\n',
        "title\n" * 99 + "price\n4\n7\n",
    ],
    ids=lambda content: ascii(content[:30]),
)
def test_the_right_column_is_read(imported, content):
    assert imported(content).prices == [4, 7]


@pytest.mark.parametrize("flags", [[], ["--skip-bad"]])
@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("shop,price\na,4\nb,7\n\nshop,price,why\nc,9,x\n", 5),
        ("shop,price\na,4\n\nshop,price,why\nc,9,x\n", 4),
        ("shop,price\na,4\nb,7\nprice,shop\n9,3\n", 4),
        ("shop,price,n\na,4,1\nb,7,1\n\nprice,age\n9,30\n", 5),
    ],
)
def test_a_second_table_is_refused(imported, content, row, flags):
    market, said = imported(content, *flags)
    assert market is None
    assert f"row {row} is a second header" in said
    assert imported(None, "--skip-rows", row - 1).prices == [9]


def test_joined_files_and_unrelated_tables_under_skip_bad(imported):
    assert "row 3, column 'price'" in imported("shop,price\na,4\nshop,price\nb,7\n").said
    assert imported(None, "--skip-bad").prices == [4, 7]
    assert imported("price\n4\nprice\n7\n", "--skip-bad").prices == [4, 7]
    assert imported("why,price\na,4\n\nprice,\n3,7\n", "--skip-bad").prices == [4, 7]
    other = imported("shop,price\na,4\n\nregion,staff\nnorth,12\n", "--skip-bad")
    assert "row 4 may head a second table" in other.said


def test_a_row_that_could_be_the_header_or_data(imported):
    assert "row 2 is read as data; if it is" in imported("By,price\nprice,2031\n4,9\n7,9\n").said
    assert imported(None, "--skip-rows", 1).prices == [4, 7]
    assert "row 2" not in imported("why,price\nprice,4\nlooks,7\n").said


def test_a_name_that_is_a_number(imported):
    assert imported(",0\n0,4.0\n1,7.0\n2,0\n", "--column", "0").prices == [0, 4, 7]
    assert imported("0\n4\n0\n", "--column", "0").prices == [0, 4]
    assert "row 3 has 2 cells" in imported("0,\n4,\n7,0\n", "--column", "0").said
    joined = imported("2030,2031\n1,4\n2030,2031\n2,7\n", "--column", "2031")
    assert "the same as the header: 1 row (row 3)" in joined.said
    market, said = imported("1,4\n2,7\n3,9\n", "--column", "2")
    assert market is None
    assert "row 1 above it looks like data; to name a column by its position" in said
    assert "makes row 1 the header" in imported(None, "--column", "1").said


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("a,4\nb,7\n", "--column 2"),
        ("4\n7\n", "--column 1"),
        ("4,0;1\n7,0;2\n", "--column 1"),
        ("4,1\n7,2\n", "--column 1 --count-column 2"),
        ("4,1\n7,2\n", "--column 1 --delimiter ,"),
        ("4,1\n7,2\n", "--column 1 --decimal point"),
        ("4,0\n7,0\n", "--column 1 --delimiter ;"),
        ("1  4\n2  7\n", "--column 2 --delimiter space"),
        ("A title\n1\t4\n2\t7\n", "--column 2 --skip-rows 1"),
    ],
)
def test_no_header(imported, content, flags):
    assert imported(content, "--no-header", *flags.split()).prices == [4, 7]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("4,5\n7,5\n", "--no-header --column 1", "'4,5' could be one number or several columns"),
        ('"shop","price"\n"a",1,234.5\n', "", "row 2 has 3 cells, but the header has 2"),
        ("a,4\n", "--no-header --column 3", "give a position from 1 to 2"),
        ("a,4\n", "--column price", "to name a column by its position, pass --no-header"),
        ("", "--no-header --column 1", "is empty"),
        ("price\n4\n", "--delimiter ab", "'ab' cannot be a delimiter"),
        ("price\n4\n", "--count-column PRICE", "must be different columns"),
        ('price\n4\n""\n7\n', "", "row 3, column 'price': the cell is empty"),
        ('price\n"4"x\n', "", "row 2: a quoted cell is not closed, or has text after"),
        ('"a\nb",price\n"c\nd",4\ne,?\n', "", "row 5, column 'price'"),
    ],
)
def test_a_refusal_names_the_cause(imported, content, flags, message):
    market, said = imported(content, *flags.split())
    assert market is None
    assert message in said


def test_messages_tell_long_names_apart(imported):
    first, second = (f"How much would you pay {'at the very most ' * 9}for {x}?" for x in "AB")
    assert f"{first!r}, {second!r}" in imported(f"{first},{second}\n1,x\n").said
    assert f"column {second!r}" in imported(None, "--column", second).said
    wide = ",".join(f"q{k}" for k in range(60))
    assert "and 11 more, such as 'prices'" in imported(f"{wide},prices\n").said


def test_the_examples_in_the_source_of_the_reader(imported):
    assert imported("Sorted by,price\nshop,price,reason\nnorth,9.99,price\n").prices == [
        Fraction("9.99")
    ]
    assert imported("Price\n2024\nshop,price\nnorth,5\n").prices == [5]
    late = imported('price,buyers\n"1,250",3\n"9,5",4\n"10,75",7\n', "--count-column", "buyers")
    assert late.prices == [1.25, 9.5, 10.75]
    assert "row 4, column 'price': is the sum of the rows above" in late.said
