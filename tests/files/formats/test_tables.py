import pytest

from neumann_gui import files
from neumann_gui.files.access import AmbiguousDecimal, FileError
from neumann_gui.files.formats import read_array

TABLE = [[0.5, -1.25, 1500.0], [2.0, 0.003, -4.0]]

SPELLINGS = {
    "plain": "0.5,-1.25,1500\n2,0.003,-4\n",
    "no last line end": "0.5,-1.25,1500\n2,0.003,-4",
    "windows": "0.5,-1.25,1500\r\n2,0.003,-4\r\n\x1a",
    "old mac": "0.5,-1.25,1500\r2,0.003,-4\r",
    "padded": " 0.5, -1.25, 1500 \n 2, 0.003, -4\n",
    "tabs": "0.5\t-1.25\t1500\n2\t0.003\t-4\n",
    "aligning tabs": "0.5\t\t-1.25\t1500\n2\t0.003\t-4\n",
    "tabs and spaces": "0.5 -1.25\t1500\n2 0.003\t-4\n",
    "spaces": "  0.5  -1.25   1500\n  2     0.003    -4\n",
    "bars": "0.5|-1.25|1500\n2|0.003|-4\n",
    "semicolons": "0.5;-1.25;1500\n2;0.003;-4\n",
    "semicolons, decimal commas": "0,5;-1,25;1500\n2;0,003;-4\n",
    "spaces, decimal commas": "0,5 -1,25 1500\n2 0,003 -4\n",
    "quoted decimal commas": '"0,5","-1,25",1500\n2,"0,003",-4\n',
    "grouped by points": "0,5;-1,25;1.500\n2;0,003;-4\n",
    "grouped by commas": '0.5,-1.25,"1,500.0"\n2,0.003,-4\n',
    "grouped by spaces": "0,5;-1,25;1\xa0500\n2;0,003;-4\n",
    "exponents": "5E-1,-1.25e0,1.5D+03\n+2.,.003,-4\n",
    "typographic": "０．５,−1.25,1500\n2,0.003,−4\n",
    "all quoted": '"0.5","-1.25","1500"\n"2","0.003","-4"\n',
    "rows quoted": '"0.5 -1.25 1500"\n"2 0.003 -4"\n',
    "declared separator": "sep=;\n0,5;-1,25;1500\n2;0,003;-4\n",
    "header": "a,b,c\n0.5,-1.25,1500\n2,0.003,-4\n",
    "numbered header": ",0,1\n0.5,-1.25,1500\n2,0.003,-4\n",
    "title and metadata": "Scan 9\nRate,4e7,\n\na,b,c\nV,V,V\n0.5,-1.25,1500\n2,0.003,-4\n",
    "title with a number": "Version 1.2\nRate 40.5 MHz,1\nz = 1.5 mm,0,1\n0.5,-1.25,1500\n2,0.003,-4\n",
    "comments": "# 1,2,3\n% made by hand\n0.5,-1.25,1500 # first\n// 4,5,6\n2,0.003,-4\n",
    "blank rows": "\n0.5,-1.25,1500\n,,\n  \n2,0.003,-4\n\n\n",
    "trailing separators": "0.5,-1.25,1500,\n2,0.003,-4,,\n",
    "matlab rows": "0.5, -1.25, 1500;\n2, 0.003, -4;\n",
    "empty columns": ",0.5,,-1.25,1500\n,2,,0.003,-4\n",
    "named rows": "ch 1,0.5,-1.25,1500\nch 2,2,0.003,-4\n",
    "remarks": "0.5,-1.25,1500,good\n2,0.003,-4\n",
    "footer": "0.5,-1.25,1500\n2,0.003,-4\nEnd of data\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_read_the_same(text_file, spelling):
    assert read_array(text_file(SPELLINGS[spelling])).tolist() == TABLE


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
)
@pytest.mark.parametrize("heading", ["", "Größe (µs),é,ü\n"])
def test_encodings_read_the_same(text_file, encoding, heading):
    assert read_array(text_file(heading + SPELLINGS["plain"], "TABLE.DAT", encoding)).tolist() == TABLE


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("1,234;5,678\n", [[1234, 5678]], [[1.234, 5.678]]),
        ("1.234;5.678\n", [[1.234, 5.678]], [[1234, 5678]]),
        ("1,234\t5\n", [[1234, 5]], [[1.234, 5]]),
        ("25.070\t1\n518\t2\n", [[25.07, 1], [518, 2]], [[25070, 1], [518, 2]]),
        ("1,234\n5,678\n", [[1, 234], [5, 678]], [[1.234], [5.678]]),
    ],
)
def test_ambiguous_numbers_need_the_decimal_option(text_file, text, with_point, with_comma):
    path = text_file(text)
    with pytest.raises(AmbiguousDecimal, match=r"table\.csv: “\d+[.,]\d+” in line \d .* decimal mark"):
        read_array(path)
    assert read_array(path, decimal=".").tolist() == with_point
    assert read_array(path, decimal=",").tolist() == with_comma


def test_one_clear_number_settles_the_decimal_mark(text_file):
    assert read_array(text_file("1,234;5,678\n" * 99 + "1,5;2\n"))[0].tolist() == [1.234, 5.678]
    assert read_array(text_file("1 1.234\n2 5.678\n")).tolist() == [[1, 1.234], [2, 5.678]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n \n", "holds no numbers"),
        ("a,b,c\n", "no table of numbers"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2 has 2 columns but line 1 has 3"),
        ("1,2\n3,4,5\n6,7,8\n", "line 2 has 3 columns but line 1 has 2"),
        ("a,b,c\n1,2,3\n\n4,5", "line 4 has 2 columns but line 2 has 3; the file may be cut off"),
        ("1,2,3\n4,5,6e-", "line 2, column 3 holds “6e-”"),
        ("1,2,3\n4,,6\n", "line 2, column 2 is empty"),
        ("1,,3\n4,5,6\n", "line 1, column 2 is empty"),
        ("1\t2\t3\n4\t\t6\n", "line 2, column 2 is empty"),
        ("1,x,3\n4,5,6\n", "line 1, column 2 holds “x”, which is not a number"),
        ("about 10.5,2.5\n4,5\n6,7\n", "line 1, column 1 holds “about 10.5”"),
        ("t,a,b,c\nca. 10,2,3,4\n4,5,6,1\n7,8,9,2\n", "line 2, column 1 holds “ca. 10”"),
        ("t;a\n~10,5;2\n4;5\n6;7\n", "line 2, column 1 holds “~10,5”"),
        ("$10.5,2\n4,5\n6,7\n", r"line 1, column 1 holds “\$10.5”"),
        ("about 10.5 2 7\n4 5 6\n7 8 9\n", "line 1, column 1 holds “about”"),
        ("about 10.5\n4\n7\n", "line 1, column 1 holds “about"),
        ("x,2,7\n4,5,6\n", "line 1, column 1 holds “x”"),
        ("1,2,x\n4,5,6\n7,8,9\n", "line 1, column 3 holds “x”"),
        ("1,2,3.5V\n4,5,6.5V\n", "line 1, column 3 holds “3.5V”"),
        ("1,2,3\n4,1_0,6\n", "line 2, column 2 holds “1_0”"),
        ("NaN,NaN,NaN\n4,5,6\n", "line 1, column 1 holds “NaN”, which is not a finite number"),
        ("1,2,3\n#N/A,5,6\n", "line 2, column 1 holds “#N/A”"),
        ("1,2,3\n4,1e999,6\n", "line 2, column 2 .* too large"),
        ("1+2i,3-4i\n5+6i,7+8i\n", "line 1, column 1 .* complex"),
        (" (1.0e+00+2.0e+00j)  (3.0e+00-4.0e+00j)\n", "line 1, column 1 .* complex"),
        ("1,2,3\nsecond scan\n4,5,6\n", "line 2 holds text among the numbers"),
        ("0,5;1\n0.5;1\n", "line 2, column 1 holds “0.5”, but this table's decimal mark is “,”"),
    ],
)
def test_bad_tables_name_the_place(text_file, text, cause):
    with pytest.raises(FileError, match=rf"table\.csv: .*{cause}"):
        read_array(text_file(text))


def test_gap_in_the_first_row_is_named_and_numbered_columns_are_a_header(text_file):
    with pytest.raises(FileError, match="line 2, column 1 is empty"):
        read_array(text_file("ch1,ch2\n,2.5\n1.1,1.2\n2.1,2.2\n"))
    assert read_array(text_file("0,1,2\n0.5,0.1,0.7\n0.2,0.9,0.4\n")).shape == (2, 3)
    assert read_array(text_file("0,1\n0.5,0.1\n1.0,0.9\n")).shape == (3, 2)


def test_header_separator_and_columns_can_be_stated(text_file):
    path = text_file("1:2:3:4\n5:ok:6:7\n8:bad:9:10\n")
    assert read_array(path, table=files.TableLayout(1, ":", (3, 0))).tolist() == [[7, 5], [10, 8]]
    with pytest.raises(FileError, match="line 2 has no column 9"):
        read_array(path, table=files.TableLayout(1, ":", (8,)))
