"""The English and Russian words that head columns and fill them, and what they mean."""

import re
import unicodedata

# Each line gives a meaning and its words. "_" is a space. Under a meaning that ends in "?" the
# words only hint, and each stands for all that begin with it, unless it ends in a point.
_TABLE = """
seconds: s sec secs second seconds с сек секунд секунды
minutes: min mins minute minutes мин минут минуты
hours: h hr hrs hour hours ч час часа часы часов часах моточас моточасы моточасов мч
days: d day days сут сутки суток сутках дн дни дней днях день
weeks: wk wks week weeks нед недели недель
months: mo month months мес месяц месяцы месяцев месяцах
years: y yr yrs year years г год года годы годах лет
km: km kms kilometers kilometres км километры километров
miles: mi mile miles миль мили
cycles: cycle cycles revolutions revs цикл циклы циклов циклах оборотов
thousand: k thousand thousands 1000 тыс тысяч
million: million millions mln млн
time: time times t age ages life lifetime lifetimes lifespan duration mileage milage distance
  odometer runtime uptime ttf exit наработка наработки время возраст пробег срок ресурс длительность
  продолжительность hours hrs days weeks months years minutes seconds km kilometers kilometres miles
  cycles revolutions часы часов моточасы сутки дни месяцы годы лет км циклы
entry: entry entered enter start begin truncation вход входа входе начало начала начале начальная
  начальный начальное t0
failed: failed fail failure failures event events status state observed broken dead died outcome
  fault delta отказ отказа отказе отказы отказов отказал отказало событие статус состояние исход
censored: censored censor censoring cens suspended suspension survived цензура цензурировано
  цензурирован цензурирование цензурирования цензурированное цензурированный приостановка
  приостановлено
count: count counts quantity qty frequency freq количество кол число частота
number: n number num
items: unit units items pcs во шт штук единиц изделий объектов
unit: unit id serial asset machine engine system equipment vehicle device locomotive объект объекта
  изделие изделия агрегат агрегата машина машины двигатель двигателя локомотив локомотива единица
  оборудование
label: no number num name номер
things: pump pipe bearing fan motor component part item насоса трубы детали
totals: total totals sum mean average итого итог всего сумма среднее
filler: to at of in on or is has was the until since new total operating operation running run
  service use usage test survival observation end last right left late flag indicator code type до
  на в при или работы службы эксплуатации наблюдения наблюдений момент конец признак флаг код факт
  был суммарная общая общий
yes: 1 yes y true t да д истина
no: 0 no n false нет н ложь
failure: f failed fail failure event broken dead died о отказ отказал отказала отказало неисправен
  сломан
survival: s c suspended suspension susp censored censor cens survived survivor working running
  operating operational alive ok п ц с работает исправен исправна исправно работоспособен
  приостановка приостановлен приостановлено цензура цензурировано цензурирован цензурирование
  right_censored right-censored in_service not_failed no_failure unfailed still_running
  still_working still_in_service in_operation в_работе без_отказа нет_отказа
missing: - -- – — . na n/a #n/a nan nat null none
age?: time life age. ages. surviv durat dur. usage наработ срок возраст
installed?: instal commis start begin built laid fitted service. inservice ввод установ монтаж начал
  пуск
ended?: fail end. ended remov retir decommis replac brok break burst stop отказ оконч конец снят
  вывод замен списан
date?: date year. yr. дата год.
lower?: left. lower l. lo. low. lb. tl. нижн лев
upper?: right. upper u. r. hi. high. ub. tr. верхн прав
seen?: last prev послед
sound?: ok. good pass working alive intact исправ
count?: cnt count. units. weight wt. freq qty n. nb. num number pcs pieces items кол числ
tally?: cnt counts. count. units. freq qty pcs pieces items кол.
cause?: mode. modes. cause reason defect fault fail damage mechanism причин дефект отказ
remark?: remark remarq note nota comment koment komment bemerk observac descr memo text примеч
  коммент описан
attribute?: id. no. nr. serial row index site plant locat region area line. model type make manuf
  vendor suppl brand batch lot. group class crew shift operator technic inspector customer material
  side. position colo cost price usd eur rub kg. mm. diam size length temp load pressure volt speed
  power rating down repair labo year. цех тип модель марка завод стоим цена номер
working?: still running. surviv suspen cens cnsr unfail service. active intact ongoing no. not.
  never without alive healthy undamaged fine. runout nff. eot. use. ok. good. working. operating.
  нет. без. работает исправ
censoring?: suspen susp. cens cnsr surviv unfail цензур приостанов
planned?: prevent planned schedul pm. remov retir sold scrap decommis upgrad withdraw lost unknown
  inspect overhaul план профилакт списан снят неизвест
preventive?: prevent planned. scheduled. профилакт планов
cumulative?: cum kumul odom накопл
gap?: between gap tbf interarriv между
start?: start. begin entry trunc tstart начал
end?: end. ended. stop. конец
"""
_LINES = re.findall(r"^(\S+): (.*(?:\n .*)*)", _TABLE, re.MULTILINE)
_WORDS = {meaning: {word.replace("_", " ") for word in words.split()} for meaning, words in _LINES}
UNITS = {word: unit for unit in list(_WORDS)[: list(_WORDS).index("time")] for word in _WORDS[unit]}
for _prefix, _size in ("kilo", "thousand"), ("k", "thousand"), ("mega", "million"):
    for _word in "cycles", "miles", "hours", "revs":
        UNITS[_prefix + _word] = f"{_size} {UNITS[_word]}"
        _WORDS["time"].add(_prefix + _word)
YES, NO, FAILURE, SURVIVAL = (_WORDS[meaning] for meaning in ("yes", "no", "failure", "survival"))
FLAGS, MISSING, TOTALS = YES | NO | FAILURE | SURVIVAL, _WORDS["missing"] | {""}, _WORDS["totals"]
KNOWN = set().union(*(words for meaning, words in _WORDS.items() if "?" not in meaning))
# A name has a role if it has one of the role's words, and beside fillers only these others.
_MAY_HAVE = {
    "entry": _WORDS["time"].union(UNITS),
    "time": set(UNITS).union(*(_WORDS[m] for m in ("failed", "censored", "unit", "things"))),
    "count": _WORDS["items"],
    "failed": _WORDS["unit"] | _WORDS["things"],
    "censored": {"status"},
}
_DIGIT, _WORD = r"(?<!\d)(?P<digit>\d)(?!\d)", r"(?P<word>[^\W\d]+)"
_LEGENDS = rf"{_DIGIT}\s*[-=:–—]\s*{_WORD}", rf"{_WORD}\s*[=:]\s*{_DIGIT}"
_CAMEL_CASE = r"(?<=[a-zа-я])(?=[A-ZА-Я])"


def plain(cell: object) -> str:
    """A cell's text without the differences of case, spacing and form that mean nothing."""
    text = unicodedata.normalize("NFKC", "" if cell is None else str(cell))
    text = text.replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.casefold().replace("ё", "е").split())


def as_flag(cell: object) -> str:
    return re.sub(r"^(\d+)[.,]0*(e[-+]?0+)?$", r"\1", plain(cell)).rstrip(".")


def _tokens(text: str, parted_at: str = "") -> list[str]:
    return re.findall(r"[^\W_]+", plain(re.sub(parted_at, " ", text) if parted_at else text))


def hints(text: str, *kinds: str) -> bool:
    """Whether a word of a name or a cell hints at one of these kinds of thing."""
    stems = tuple(stem for kind in kinds for stem in _WORDS[f"{kind}?"])
    return any(f"{word}.".startswith(stems) for word in _tokens(text, _CAMEL_CASE))


def role_of(name: str) -> str | None:
    """The role that a name suggests. "number" is a count or a serial, "outcomes" one's count."""
    if not re.search(r"[^\W\d]", name) or {"hz", "гц", "rpm"}.intersection(_tokens(name)):
        return None  # This frequency is not a count.
    if any(_role(set(_tokens(part))) not in (None, "time") for part in name.split(",")[1:]):
        return None  # Several names in one cell: the row was not split at its commas.
    name = re.split(r"[(\[,/]", name)[0].replace("_0", "0")
    return _role(set(_tokens(name))) or _role(set(_tokens(name, _CAMEL_CASE)))


def _role(words: set[str]) -> str | None:
    if words & _WORDS["number"] and ("of" in words or words == {"number", "in", "state"}):
        words = words - _WORDS["number"] - {"state"} | {"count"}
    for role, others in _MAY_HAVE.items():
        if words & _WORDS[role] and words <= _WORDS[role] | others | _WORDS["filler"]:
            return role
    if words & (_WORDS["count"] | _WORDS["number"]):
        if words & (_WORDS["failed"] | _WORDS["censored"]):
            return "outcomes"
        if words <= _WORDS["number"]:
            return "number"
    return "unit" if words & _WORDS["unit"] and words <= _WORDS["unit"] | _WORDS["label"] else None


def is_unit(text: str) -> bool:
    """Whether the text is a unit of time and nothing else."""
    return set() < set(_tokens(text)) <= UNITS.keys()


def names_last_ok(name: str) -> bool:
    return hints(name, "seen") and hints(name, "sound")


def unit_in(name: str) -> str:
    """The unit of time in a column's name, in English, or ``""``."""
    words = _tokens(name, r"(?<=[a-z]{2})(?=[A-Z][a-z])")
    return " ".join(dict.fromkeys(UNITS[word] for word in words if word in UNITS))


def legend(name: str) -> dict[str, bool]:
    """Which digits mean a failure, by a name such as ``status (0 = failed)``."""
    for pattern in _LEGENDS:
        pairs = (match.group("digit", "word") for match in re.finditer(pattern, plain(name)))
        if found := {digit: word in FAILURE for digit, word in pairs if word in FAILURE | SURVIVAL}:
            return found
    return {}
