"""Short tables in legacy code pages."""

import pytest

from solver.errors import Findings, InputError
from solver.read.sheets.source import Source
from solver.read.sheets.text import decode

HEADERS = [
    ("gbk", "班级号,课程号,学号"),
    ("gbk", "学号,课程"),
    ("cp950", "學號,科目"),
    ("cp932", "学籍番号,科目"),
    ("cp949", "학번,과목"),
    ("cp1251", "Студент,Курс"),
    ("koi8_r", "Студент,Курс"),
    ("cp1253", "Φοιτητής,Μάθημα"),
    ("cp1254", "Öğrenci,Sınav"),
    ("cp1250", "Předmět,Místnost"),
    ("cp1255", "סטודנט,קורס"),
    ("cp1256", "الطالب,المادة"),
    ("cp874", "นักศึกษา,วิชา"),
    ("cp1252", "Étudiant,Matière"),
]
NAMES = [
    ("gbk", "王伟 李娜 张敏"),
    ("cp950", "陳志明 林雅婷 黃俊傑"),
    ("cp932", "佐藤 鈴木 たなか"),
    ("cp949", "김민준 이서연 박지훈"),
    ("cp1251", "Иванов Петрова Ким"),
    ("cp1251", "Физика"),
    ("cp1253", "Νίκος Μαρία Ελένη"),
    ("cp1254", "Yılmaz Şahin Doğan"),
    ("cp1250", "Łukasz Wiśniewski Dąbrowska"),
    ("cp1250", "Dvořák Černý Růžička"),
    ("cp1250", "Novotný"),
    ("cp1255", "כהן לוי מזרחי"),
    ("cp1256", "محمد فاطمة علي"),
    ("cp874", "สมชาย สุดา วิชัย"),
    ("cp1252", "José Müller François"),
    ("cp1252", "Søren"),
    ("cp1252", "Søren Bjørn Åse"),
    ("cp1252", "Muñoz Zoë João Niccolò Søren"),
    ("cp1252", "Guðrún Þór Sigríður"),
    ("cp1252", "O’Neill 3×4"),
]


def decoded(data):
    return decode(Source("a.csv", data), Findings())


@pytest.mark.parametrize(("encoding", "header"), HEADERS)
def test_header_words_show_the_code_page(encoding, header):
    text = f"{header}\n9001,AAA101\n"
    assert decoded(text.encode(encoding)) == text


@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_few_names_show_the_code_page(encoding, names):
    text = "student,exam\n" + "".join(f"{name},AAA101\n" for name in names.split())
    assert decoded(text.encode(encoding)) == text


@pytest.mark.parametrize("names", ["José,Zoë", "学号,课程", "Иванов,Физика"])
def test_damaged_utf8_is_still_refused(names):
    with pytest.raises(InputError, match="line 2: a character is damaged"):
        decoded(names.encode() + b"\nRen\xe9e,A\n")
