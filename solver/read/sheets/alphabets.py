"""The letters beyond ASCII that each language uses, roughly from common to rare."""

from typing import NamedTuple


class Alphabet(NamedTuple):
    letters: str
    rarity: int = 0  # in bits, among the files of its code pages
    sign: str = ""  # a pattern without which a text is not in this language


WESTERN = (
    *map(Alphabet, ("éèàçêôîëïâùûœ", "üäößé", "íóáéñúüºª", "ãçéáíóõêúâôàºª", "àèòùìé")),
    *(Alphabet(each, 2) for each in ("äöåé", "øåæé", "ëéïöüè", "àéèóíòçúïü", "äõüöšž")),
    # Turkish, misread, is full of ý, þ and ð.
    Alphabet("áðíóþæöúéýø", 3, "(?i)[áíóúæé]|ð(?:ur|[^a-zýüö])|þ[jrv]"),
)
CENTRAL = (
    *map(Alphabet, ("łóęąśżńćź", "íáéěřčýžšůúňťď", "éáőöóüíúű", "čćšžđ")),
    *(Alphabet(each, 1) for each in ("áíýčéžšúľťňôóäďĺŕ", "ăţşîâ")),
)
CYRILLIC = (
    Alphabet("аоеинрстлвкмдпуяыгбзчьйхжшюцфщэёъ"),
    Alphabet("аоніирветклсдмупяьзгбчйхцжшюїєфщґ", 1),
    Alphabet("аиоенрстјвклдмупгзбчшцћњљжхфђџќѓѕ", 3),
    Alphabet("аніырсклеваятдмоупзўцьбгчйхшэжюёф", 4),
)
ALPHABETS = {
    "cp1252": WESTERN,
    "cp1250": CENTRAL,
    "cp1251": CYRILLIC,
    "cp1253": (Alphabet("αοιετνρσκηςμλπίυάγόέδήωύθχφβώξζψϊΐϋ"),),
    "cp1254": (Alphabet("ıüşçğöİâîû"),),
    "cp1255": (Alphabet("יוהלראתמבנשדקםסעחכפןטגצזךףץ"),),
    "cp1256": (
        Alphabet("اليمرونةدبتعسحهفكقأجشصطإخىزضغثذءئآظؤ"),
        Alphabet("ايرنمدهوسلبتکشزعحفگقجخپصآطكچضغظذثژئ", 2),
    ),
    "cp1257": (Alphabet("šėįųūžąčę"), Alphabet("āēīšņūļžķčģ"), Alphabet("äõüöšž")),
    "cp874": (Alphabet("านรอกเมงิัยวส่ลท้ีตดบคะ์พปหชแขจุื็ศไูณโธใษภึถำซญผฐฟฉ๊ฮฝฤฒฏฎฑฬฆฌ๋ๆฯ"),),
    "cp850": WESTERN,
    "mac_roman": WESTERN,
    "koi8_r": CYRILLIC[:1],
}

# The characters that are most usual in names, subjects and headers.
SIMPLIFIED = """王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余
    杜叶程苏魏吕丁任沈姚卢姜崔钟谭陆汪范金石夏方伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀霞平刚
    英华玉红文建国志海晓小子雨欣宇浩佳婷俊思嘉一二三四五六七八九十上下中大东西南北年月日时
    学数理化生物语历史地政治经济管法律哲教育体音乐美术计算机科技工电信息统设线性代概率论等
    基础原与实验分析应用系结构据网络会人民主义克近现微积力械材料医药外汉写作导号课名称班级
    考试室楼场期间专业院的是不在有和了为个第安全动自制图形式开发通公共道德心社市务"""
TRADITIONAL = """陳林黃張李王吳劉蔡楊許鄭謝郭洪邱曾廖賴徐周葉蘇莊呂江何蕭羅高潘簡朱鍾彭游詹胡施
    沈余趙盧梁志明俊傑建宏家豪雅婷怡君淑芬美玲惠文偉宗冠宇佳欣承柏一二三四五六七八九十上下
    中大小東西南北年月日時國英華學數理化生物語歷史地政治經濟管法律哲教育體音樂術計算機科技
    工電資訊統設線性代概率論等基礎原與實驗分析應用系結構料網路會人民主義近現微積力械材醫藥
    外漢寫作導號課程名稱班級考試室樓場期間專業院的是不在有和了為個第安全動自制圖式開發通普"""
JAPANESE = """佐藤鈴木高橋田中伊渡辺山本村小林加吉松井上口清水斎森池石川前岡野原島崎宮大谷太郎花
    子美一二三四五六七八九十健翔陽真由香恵直樹雄也介奈下東西南北年月日時国英学数理化生物語
    歴史地政治経済管営法律哲教育体音楽術計算機科技工電情報統設線形代概率論等基礎実験分析応
    用構造会社人民現微積力械材料医薬外文入門演習号番名称氏籍試室館場期間専業授目講義第心"""
KOREAN = """김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민진
    지엄채원천방공현함변염여추도소석선설마길연위표명기반라왕금옥육인맹제모영수준호희은재동
    예미경혜훈철승태상용종광병숙순자아나다가사학과목번름국어물리화생역회컴퓨터계통론개초대
    적분형법교체음술실험습일반의시간날짜요년월관및프로그래밍데스트크조구템보산업중등본독글
    쓰는을를에부비치행건축디세무합해식발단후환규빈슬혁욱찬"""
# With the spans of two-byte codes that the standard itself sets aside for common characters.
SYLLABARIES = {
    "gb18030": (SIMPLIFIED, range(0xB0A1, 0xD7FA)),
    "cp950": (TRADITIONAL, range(0xA440, 0xC67F)),
    "cp932": (JAPANESE, range(0x889F, 0x9873)),
    "cp949": (KOREAN, range(0xB0A1, 0xC8FF)),
}
