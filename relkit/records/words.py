"""The English and Russian words that head columns and fill them, and what they mean."""

import re
import unicodedata


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELLINGS = {
    "seconds": "s sec secs second seconds с сек секунд секунды",
    "minutes": "min mins minute minutes мин минут минуты",
    "hours": "h hr hrs hour hours ч час часа часы часов часах моточас моточасы моточасов мч",
    "days": "d day days сут сутки суток сутках дн дни дней днях день",
    "weeks": "wk wks week weeks нед недели недель",
    "months": "mo month months мес месяц месяцы месяцев месяцах",
    "years": "y yr yrs year years г год года годы годах лет",
    "km": "km kms kilometers kilometres км километры километров",
    "miles": "mi mile miles миль мили",
    "cycles": "cycle cycles revolutions revs цикл циклы циклов циклах оборотов",
    "thousand": "k thousand thousands 1000 тыс тысяч",
    "million": "million millions mln млн",
}
UNITS = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
_MULTIPLES = {
    prefix + word: f"{size} {UNITS[word]}"
    for prefix, size in (("kilo", "thousand"), ("k", "thousand"), ("mega", "million"))
    for word in ("cycles", "miles", "hours", "revs")
}
UNITS |= _MULTIPLES
# "Hours" can head a column of ages by itself, but "Year" or "Day" is a date.
_UNITS_AS_NAMES = _words(
    "hours hrs days weeks months years minutes seconds km kilometers kilometres miles cycles "
    "revolutions часы часов моточасы сутки дни месяцы годы лет км циклы"
).union(_MULTIPLES)
_TIME = _words(
    "time times t age ages life lifetime lifetimes lifespan duration mileage milage distance "
    "odometer runtime uptime ttf exit наработка наработки время возраст пробег срок ресурс "
    "длительность продолжительность"
)
_ENTRY = _words(
    "entry entered enter start begin truncation вход входа входе начало начала начале "
    "начальная начальный начальное"
)
_FAILED = _words(
    "failed fail failure failures event events status state observed broken dead died outcome "
    "fault delta отказ отказа отказе отказы отказов отказал отказало событие статус состояние исход"
)
_CENSORED = _words(
    "censored censor censoring cens suspended suspension survived цензура цензурировано "
    "цензурирован цензурирование цензурирования цензурированное цензурированный приостановка "
    "приостановлено"
)
_COUNT = _words("count counts quantity qty frequency freq количество кол число частота")
_SERIAL_OR_COUNT = _words("n number num")
_ITEMS = _words("unit units items pcs во шт штук единиц изделий объектов")
_UNIT_ID = _words(
    "unit id serial asset machine engine system equipment vehicle device locomotive "
    "объект объекта изделие изделия агрегат агрегата машина машины двигатель двигателя "
    "локомотив локомотива единица оборудование"
)
_THINGS = _UNIT_ID | _words("pump pipe bearing fan motor component part item насоса трубы детали")
TOTALS = _words("total totals sum mean average итого итог всего сумма среднее")
_ID_FILLER = _words("no number num name номер")
_FILLER = _words(
    "to at of in on or is has was the until since new total operating operation running run "
    "service use usage test survival observation end last right left late flag indicator code type "
    "до на в при или работы службы эксплуатации наблюдения наблюдений момент конец признак "
    "флаг код факт был суммарная общая общий"
)

YES = _words("1 yes y true t да д истина")
NO = _words("0 no n false нет н ложь")
FAILURE = _words(
    "f failed fail failure event broken dead died о отказ отказал отказала отказало "
    "неисправен сломан"
)
SURVIVAL = _words(
    "s c suspended suspension susp censored censor cens survived survivor working running "
    "operating operational alive ok п ц с работает исправен исправна исправно работоспособен "
    "приостановка приостановлен приостановлено цензура цензурировано цензурирован цензурирование"
) | {"right censored", "right-censored", "in service", "not failed", "no failure", "unfailed",
     "still running", "still working", "still in service", "in operation", "в работе",
     "без отказа", "нет отказа"}  # fmt: skip
MISSING = _words("- -- – — . na n/a #n/a nan nat null none") | {""}
INFINITE = _words("inf +inf infinity ∞")

# These only hint: what a column holds decides. Each word stands for all that begin with it,
# unless it ends in a point.
_HINTS = {
    "age": "time life age. ages. surviv durat dur. usage наработ срок возраст",
    "life": "surviv lifetime ttf",
    "installed": "instal commis start begin built laid fitted service. inservice ввод установ "
    "монтаж начал пуск",
    "ended": "fail end. ended remov retir decommis replac brok break burst stop отказ оконч конец "
    "снят вывод замен списан",
    "date": "date year. yr. дата год.",
    "lower": "left. lower l. lo. low. lb. tl. нижн лев",
    "upper": "right. upper u. r. hi. high. ub. tr. верхн прав",
    "seen": "last prev послед",
    "sound": "ok. good pass working alive intact исправ",
    "count": "cnt count. units. weight wt. freq qty n. nb. num number pcs pieces items кол числ",
    "tally": "cnt counts. count. units. freq qty pcs pieces items кол.",
    "amount": "anzahl menge stück aantal antal cantidad quantit nb. mult. reps. cases. obs. popul",
    "weight": "weight wt.",
    "repair": "repair cost down labo ремонт стоим простой",
    "cause": "mode. modes. cause reason defect fault fail damage mechanism причин дефект отказ",
    "outcome": "status state. outcome result event dispos condition flag cens статус состоян исход",
    "state": "status state. статус состоян",
    "remark": "remark remarq note nota comment koment komment bemerk observac descr memo text "
    "примеч коммент описан",
    "attribute": "id. no. nr. serial row index site plant locat region area line. model type make "
    "manuf vendor suppl brand batch lot. group class crew shift operator technic inspector "
    "customer material side. position colo cost price usd eur rub kg. mm. diam size length temp "
    "load pressure volt speed power rating down repair labo year. цех тип модель марка завод "
    "стоим цена номер",
    "working": "still running. surviv suspen cens cnsr unfail service. active intact ongoing "
    "no. not. alive healthy undamaged fine. runout nff. eot. use. "
    "ok. good. working. operating. нет. без. работает исправ",
    "censoring": "suspen susp. cens cnsr surviv unfail цензур приостанов",
    "planned": "prevent planned schedul pm. remov retir sold scrap decommis upgrad withdraw lost "
    "unknown inspect overhaul план профилакт списан снят неизвест",
    "preventive": "prevent planned. scheduled. профилакт планов",
    "cumulative": "cum kumul odom накопл",
    "gap": "between gap tbf interarriv между",
    "start": "start. begin entry trunc tstart начал",
    "truncation": "trunc tstart",
    "end": "end. ended. stop. конец",
}

KNOWN = frozenset(UNITS).union(
    _TIME, _ENTRY, _FAILED, _CENSORED, _COUNT, _UNIT_ID, YES, NO, FAILURE, SURVIVAL
)

_REMARK = re.compile(r"[(\[,/].*", re.DOTALL)
_NO_FAILURE = re.compile(
    r"(\bnot?|n't|\bnever|\bwithout|\bбез|\bнет?) (yet )?(fail|fault|br[oe]|отказ)"
    r"|\brun.?out\b|\bstill (in |work|run|oper)"
)
_LEGENDS = (
    re.compile(r"(?<!\d)(?P<digit>\d)\s*[-=:–—]\s*(?P<word>[^\W\d]+)"),
    re.compile(r"(?P<word>[^\W\d]+)\s*[=:]\s*(?P<digit>\d)(?!\d)"),
)


def plain(cell: object) -> str:
    """A cell's text without the differences of case, spacing and form that mean nothing."""
    text = unicodedata.normalize("NFKC", "" if cell is None else str(cell))
    text = text.replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.casefold().replace("ё", "е").split())


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def _camel_case_split(name: str) -> str:
    return re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я])", " ", name)


def hints(text: str, *kinds: str) -> bool:
    """Whether a word of a name or a cell hints at one of these kinds of thing."""
    stems = tuple(stem for kind in kinds for stem in _HINTS[kind].split())
    return any(f"{word}.".startswith(stems) for word in _tokens(_camel_case_split(text)))


def role_of(name: str) -> str | None:
    """The role that a column's name suggests. ``"number"`` is a count or a serial number."""
    if any(_role(set(_tokens(part))) not in (None, "time") for part in name.split(",")[1:]):
        return None  # Several names in one cell: the row was not split at its commas.
    if {"hz", "гц", "rpm"}.intersection(_tokens(name)):
        return None  # This frequency is not a count.
    name = _REMARK.sub("", name)
    if plain(name) in ("t0", "t_0"):
        return "entry"
    return _role(set(_tokens(name))) or _role(set(_tokens(_camel_case_split(name))))


def _role(words: set[str]) -> str | None:
    core = words - _FILLER
    of_ages = _TIME.union(UNITS)
    if core & _ENTRY and core <= _ENTRY | of_ages:
        return "entry"
    if core & (_TIME | _UNITS_AS_NAMES) and core <= of_ages | _FAILED | _CENSORED | _THINGS:
        return "time"
    if core & _COUNT and core <= _COUNT | _ITEMS:
        return "count"
    if "of" in words and core & _SERIAL_OR_COUNT and core <= _SERIAL_OR_COUNT | _ITEMS:
        return "count"
    if words == {"number", "in", "state"}:
        return "count"
    if core & _FAILED and core <= _FAILED | _THINGS:
        return "failed"
    if core & _CENSORED and core <= _CENSORED | {"status"}:
        return "censored"
    if words and words <= _SERIAL_OR_COUNT:
        return "number"
    if words & _UNIT_ID and words <= _UNIT_ID | _ID_FILLER:
        return "unit"
    return None


def says_working(remark: str) -> bool:
    """Whether free text says that a unit had not failed."""
    text = as_flag(remark)
    if hints(text, "censoring") or _NO_FAILURE.search(text):
        return True
    # "Seized, running hot" is a failure; so a state counts only as the last clause.
    clause = re.split("[,;]", text)[-1].strip()
    return len(clause) > 2 and clause.removeprefix("still ") in SURVIVAL


def is_unit(text: str) -> bool:
    """Whether the text is a unit of time and nothing else."""
    words = _tokens(text)
    return bool(words) and all(word in UNITS for word in words)


def counts_outcomes(name: str) -> bool:
    """Whether a name is like "number failed", in a table with a column for each outcome."""
    words = set(_tokens(name))
    return bool(words & (_COUNT | _SERIAL_OR_COUNT) and words & (_FAILED | _CENSORED))


def unit_in(name: str) -> str:
    """The unit of time in a column's name, in English, or ``""``."""
    words = _tokens(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name))
    return " ".join(dict.fromkeys(UNITS[word] for word in words if word in UNITS))


def legend(name: str) -> dict[str, bool]:
    """Which digits mean a failure, by a name such as ``status (0 = failed)``."""
    for pattern in _LEGENDS:
        pairs = (match.group("digit", "word") for match in pattern.finditer(plain(name)))
        if found := {digit: word in FAILURE for digit, word in pairs if word in FAILURE | SURVIVAL}:
            return found
    return {}


def as_flag(cell: object) -> str:
    return re.sub(r"^(\d+)[.,]0*(e[-+]?0+)?$", r"\1", plain(cell)).rstrip(".")
