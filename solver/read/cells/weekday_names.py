"""The days of the week in other languages than English, from Monday."""

from solver.read.cells.vocabulary import folded

# Only whole names: short ones are other words too, such as "Mar" and "Sex".
WEEKS = (
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "Montag Dienstag Mittwoch Donnerstag Freitag Samstag/Sonnabend Sonntag",
    "lunes martes miércoles jueves viernes sábado domingo",
    "segunda terça quarta quinta sexta sábado domingo",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "dilluns dimarts dimecres dijous divendres dissabte diumenge",
    "luni marți miercuri joi vineri sâmbătă duminică",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "måndag tisdag onsdag torsdag fredag lördag söndag",
    "mandag tirsdag onsdag torsdag fredag lørdag søndag",
    "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
    "poniedziałek wtorek środa czwartek piątek sobota niedziela",
    "pondělí úterý středa čtvrtek pátek sobota neděle",
    "hétfő kedd szerda csütörtök péntek szombat vasárnap",
    "понедельник вторник среда четверг пятница суббота воскресенье",
    "понеділок вівторок середа четвер пятниця субота неділя",
    "Δευτέρα Τρίτη Τετάρτη Πέμπτη Παρασκευή Σάββατο Κυριακή",
    "Pazartesi Sali Çarşamba Perşembe Cuma Cumartesi Pazar",
    "Senin Selasa Rabu Kamis Jumat Sabtu Minggu/Ahad",
)
DAYS = {
    folded(name): day
    for week in WEEKS
    for day, names in enumerate(week.split())
    for name in names.split("/")
}
APOSTROPHES = str.maketrans("", "", "'’\u02bc")


def foreign_weekday(text: str) -> int | None:
    name = folded(text).translate(APOSTROPHES)
    return DAYS.get(name.removesuffix("-feira").removesuffix(" feira"))
