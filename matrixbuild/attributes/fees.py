"""An entry fee as people write it: one price, a word for free, or several prices."""

import re
from typing import NamedTuple

from matrixbuild.attributes.cells import parse_amount, word_set
from matrixbuild.common.text import fold

# The currencies that each sign may stand for.
_SIGNS = {
    **dict.fromkeys(("€", "euro", "euros", "avro"), "EUR"),
    **dict.fromkeys(("£", "pounds"), "GBP EGP"),
    **dict.fromkeys(("₺", "tl", "lira"), "TRY"),
    **dict.fromkeys(("¥", "円", "yen"), "JPY CNY"),
    **dict.fromkeys(("$", "dollars"), "USD CAD AUD NZD SGD HKD MXN ARS CLP COP"),
    **{"us$": "USD", "r$": "BRL", "₹": "INR", "₩": "KRW", "฿": "THB", "₽": "RUB", "₪": "ILS"},
    **{"kr": "SEK NOK DKK ISK", "kc": "CZK", "zl": "PLN", "ft": "HUF", "fr": "CHF"},
}
_FREE = word_set(
    "free none no gratis gratuit gratuite gratuito gratuita libre libero livre frei freier "
    "kostenlos kostenfrei ucretsiz bedava yok"
)
_VOLUNTARY = word_set("donation donations spende bagis donativo offerta")
_REDUCED = word_set(
    "child children kids student students senior seniors concession concessions reduced "
    "kinder ermassigt erm studenten enfant enfants reduit etudiants ninos reducida ridotto bambini "
    "criancas estudantes meia cocuk ogrenci indirimli"
)
_ROUGH = word_set("from about around approx ca circa up ab etwa partir environ desde aprox da")
_PLAIN = word_set(
    "entry entrance admission ticket tickets fee price charge adult adults standard full per "
    "person pp p each of for to and or welcome suggested always eintritt erwachsene pro regular "
    "bis entree tarif plein adulte adultes par personne a de entrada general adulto adultos por "
    "persona pessoa inteira ingresso intero biglietto adulti giris ucreti tam yetiskin kisi basi"
)
_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
_NUMBER = r"\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*|[.,]\d+"
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})(?:[.,][-–](?! ?\d))?|(?:{_SIGN})(?![a-z])|[^\W\d]+|\S")
_CODES = "|".join(code.lower() for codes in _SIGNS.values() for code in codes.split())
_MONEY = f"(?:{_SIGN}|{_CODES})"
_PRICE = re.compile(rf"(?<![a-z]){_MONEY} ?(?:{_NUMBER})|(?:{_NUMBER}) ?{_MONEY}(?![a-z])")
_AGE = re.compile(r"\b(?:under|over|unter|moins de|menores de) \d\d?s?\b")


class Fee(NamedTuple):
    """`currencies` are those that the cell's sign may stand for. `doubt` says what was assumed."""

    amount: float
    currencies: tuple[str, ...] = ()
    doubt: str = ""


def parse_fee(text: str) -> Fee:
    """Of several prices the highest is taken. A word that is not known raises ValueError."""
    typed = re.sub(r"(?<=\d)€(?=\d\d\b)(.+)", r".\1€", _AGE.sub("children", fold(text)))
    tokens = list(_TOKEN.finditer(typed))
    numbers = [token["number"] for token in tokens if token["number"]]
    words = {token[0] for token in tokens if not token["number"]} - set("-–—/,;:.()~!")
    unknown = words - _FREE - _VOLUNTARY - _REDUCED - _ROUGH - _PLAIN
    currencies = {_SIGNS.get(word, word.upper()) for word in unknown}
    free = bool(words & (_FREE | _VOLUNTARY))
    if (
        not all(word in _SIGNS or (numbers and len(word) == 3) for word in unknown)
        or len(currencies) > 1
        or not (numbers or free)
        or (words & _REDUCED and len(numbers) + free < 2)
        or typed.startswith("-")
    ):
        raise ValueError(f'{text[:80]!r} is not a price such as 12.50 or "free"')
    if any(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", number) for number in numbers):
        raise ValueError(f"{text!r} could be read two ways; write no thousands separator")
    amount = max(map(parse_amount, numbers), default=0.0)
    unsure = len(numbers) + free > 1 or words & _ROUGH or (free and not words & _FREE)
    doubt = f"{text[:80]!r} is taken as {amount:g}" if unsure else ""
    return Fee(amount, tuple("".join(currencies).split()), doubt)


def first_price(prose: str) -> str:
    """The first amount with a currency, which in a guide is an adult's, as a rough price; or ""."""
    found = _PRICE.search(fold(prose))
    return f"about {found[0]}" if found else ""
