"""What the words of a header or a file's name are about, in the main languages.

A word that ends in * also matches longer words. Scripts without spaces match anywhere.
"""

import re
from functools import cache, lru_cache
from itertools import pairwise
from unicodedata import combining, normalize

WORDS = {
    "student": """student* stud stu std sid pupil* learner* candidat* roll rollno matri* regno
        reg registration register usn prn htno nim npm nrp nis mahasiswa* siswa pelajar
        etudiant* eleve* apogee cne estudiante* alumn* alun* estudante* carne* legajo rut dni
        studierende* schueler schuler ogrenci* ogr mssv masv sinhvien hocsinh indeks* album*
        hallgato* neptun opiskelija* студент* учащ* ученик* зачет* φοιτητ* μαθητ* طالب الطالب
        طلاب الطلاب الطلبة دانشجو* סטודנט* תלמיד* छात्र* 学号 学生 學號 學生 考生 学籍 학번 학생
        นักศึกษา นักเรียน นิสิต นศ""",
    "exam": """exam exams examen* examin* exame exames course* crs crse module* mod subject*
        subj sub subcode paper* unit units matiere* cours epreuve* ue asignatura* materia* ramo
        disciplin* cadeira* uc prova insegnament* esam* cors* modul* pruefung* prufung* klausur*
        kurs* fach faecher veranstaltung* lehrveranstaltung* vak vakken vakcode tentam* ders
        dersi dersin dersler* sinav* matakuliah kuliah matkul mk mapel ujian monhoc mon mamh
        mamon hocphan mahp przedmiot* egzamin* predmet* targy* kurssi* предмет* дисциплин* курс*
        экзамен* іспит* μαθημα* مادة المادة المواد مقرر المقرر المقررات المساق درس دروس קורס*
        विषय 课程 課程 科目 考试 考試 授業 과목 강좌 วิชา""",
    "cohort": """cohort* group* grp batch* program* degree major branch stream filiere* promo*
        parcours grupo* grupp* grup* groep* turma* carrera* titulacion* grado studiengang*
        kierunek bolum* sinif* prodi jurusan kelas angkatan lop nganh групп* груп* τμημα*
        المجموعة الشعبة التخصص گروه رشته 班级 班級 专业 專業 学科 학과 กลุ่ม สาขา""",
    "year": """year* yr level* stage semest* sem term trimest* cuatrimest* annee* niveau* ano
        anno nivel curso jahr* donem* yariyil* tahun hocky rok семестр* εξαμηνο ετος المستوى
        السنة الفصل ترم 年级 年級 学期 學期 学年 학년 학기 ชั้นปี""",
    "section": "section* sec seccion* sezione sube* nhom class crn nrc 教学班 课序号 분반",
    "room": """room* classroom* venue* hall halls salle* amphi* local locaux aula aulas aule
        sala salas salon* raum* raeume hoersaal* horsaal* zaal zalen lokaal derslik* ruang*
        phong terem* mistnost* аудитор* кабинет* αιθουσ* قاعة القاعة القاعات کلاس سالن חדר* कक्ष
        教室 考场 考場 試場 강의실 고사장 ห้อง""",
    "seats": """seat* capa* cap kapa* places plaetze platze sitz* plazas aforo cupo* lugares
        vagas lotacao posti capienza plaatsen kontenjan* succhua pojemn* miejsc* вместим* мест
        места місць χωρητικ* السعة سعة الاستيعابية ظرفیت קיבולת क्षमता 容量 座位 容纳 定員 座席
        수용 좌석 ความจุ ที่นั่ง""",
    "size": """size count total strength headcount enrolled enrollment enrolment effectif*
        nombre inscrit* cantidad quantidade qtd iscritti anzahl teilnehmer* aantal sayi* mevcu*
        jumlah siso soluong liczba количеств* числ* عدد تعداد 人数 人數 인원 จำนวน""",
    "rows": "rows row filas rangee* rangs reihen righe satir* baris ряд* 行数",
    "columns": "columns column cols col columnas colonne* colunas spalten sutun* kolom 列数",
    "building": """building* bldg block campus batiment* edificio* predio bloco gebaeude gebaude
        gebouw bina* blok gedung budyn* корпус* здани* المبنى ساختمان 教学楼 楼 建物 건물 อาคาร""",
    "date": """date dates day days jour* fecha* dia dias data giorno datum tag dag tarih* gun
        gunler tanggal hari ngay dzien дата день ημερ* التاريخ تاريخ اليوم تاریخ روز תאריך
        दिनांक 日期 星期 日付 날짜 요일 วัน""",
    "time": """time times start* begin* from heure* debut horaire* hora horas horario* inicio
        ora orario inizio zeit uhrzeit tijd saat* baslangic* jam waktu mulai gio godzin* время
        начал* час ωρα الوقت وقت ساعت שעה समय 时间 時間 开始 開始 시간 시작 เวลา""",
    "end": """end ends finish* until fin fim fine termino ende eind* bitis* selesai koniec конец
        окончани* النهاية پایان 结束 終了 종료""",
    "period": """period* slot* timeslot* session* shift* sitting* creneau* seance* sesion*
        sessao turno* franja* oturum* sesi ca смена الفترة 场次 節次 节次 時限 교시 คาบ""",
    "duration": """duration* length minutes mins hours hrs duree duracion duracao durata dauer
        duur sure* durasi thoiluong длительн* продолжительн* διαρκεια المدة مدت 时长 時長""",
    "title": """name* title* nom prenom intitule libelle nombre* apellido* titulo nome cognome
        bezeichnung titel vorname nachname naam ad adi soyad* isim nama ten hoten nazw* imie имя
        фио фамили* назван* наименован* ονομ* τιτλος اسم الاسم نام שם नाम 名称 名稱 姓名 课程名
        氏名 이름 성명 ชื่อ surname description""",
    "code": """id ids code* cod codigo codice kod* no nr num number numero nummer numara* ma key
        clave sigla код номер шифр κωδικ* رمز رقم کد شماره מספר קוד 号 號 代码 コード 코드 번호
        รหัส""",
    "staff": """teacher* lecturer* instructor* professor* prof faculty staff tutor* examiner*
        invigilat* proctor* supervis* enseignant* surveillant* profesor* docent* dozent* pruefer
        prufer aufsicht* ogretim* hoca* gozetmen* dosen pengawas giangvien преподават* المدرس
        استاد 教师 教師 教員 监考 교수 อาจารย์""",
    "other": """dept* department* depart* depto gender sex sexe sexo age grade grades score*
        marks gpa credit* ects sks phone* mobile status address birth* dob quota floor القسم
        学院 学分""",
}
UNSPACED = re.compile("[\u0e00-\u0e7f\u2e80-\ud7af]")
PLAIN_LETTERS = str.maketrans("ıđłø", "idlo")
WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
# Programmers run these into the word that they qualify, as in courseid.
JOINED_ENDING = re.compile(r"(?<=\w{3})(id|code|name|no|num)$")
LONGEST_HEADER = 80


def folded(text: str) -> str:
    """Without letter case or accents."""
    if text.isascii():
        return text.lower()
    letters = normalize("NFKD", text.casefold()).translate(PLAIN_LETTERS)
    return normalize("NFC", "".join(each for each in letters if not combining(each)))


@lru_cache(4096)
def topics_of(text: str) -> frozenset[str]:
    """The keys of `WORDS` that it has a word of."""
    if len(text) > LONGEST_HEADER:
        return frozenset()
    plain = folded(WORD_BREAK.sub(" ", text))
    words = re.findall(r"[^\s\d!-/:-@\[-`{-~]+", plain)
    # Some languages write one word as two, such as "sinh viên".
    words += [first + second for first, second in pairwise(words)]
    words += [part for word in words for part in JOINED_ENDING.split(word)[:2]]
    spaced = f" {' '.join(words)} "
    return frozenset(topic for topic, pattern in _patterns().items() if pattern.search(spaced))


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    def pattern(word: str) -> str:
        if UNSPACED.match(word):
            return word
        return f" {word.removesuffix('*')}" if word.endswith("*") else f" {word} "

    return {
        topic: re.compile("|".join(map(pattern, folded(words).split())))
        for topic, words in WORDS.items()
    }
