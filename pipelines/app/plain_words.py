"""The planner's messages for a traveller, who sees fields and has no files, keys or flags."""

import re

from matrixbuild.errors import KEYWORD

# The keys that the page has a field for.
LABELS = {
    "date": "First day",
    "days": "Days",
    "day_start": "Start at",
    "day_end": "Back by",
    "hotel": "Hotel",
    "party": "People",
    "children": "Children's ages",
    "budget": "Budget",
    "modes": "Getting around",
    "meal": "Meals",
    "meal_min": "Minutes for a meal",
    "pace": "Pace",
    "passes": "Passes",
    "arrive_at": "Arriving at",
    "leave_from": "Leaving from",
    "max_walk_km": "Longest walk",
    "max_walk_day_km": "Walking in a day",
    "transit_fare": "Fare of a ride",
    "on_time": "Chance of keeping time",
    "skip": "Skip",
}

_LEADING_KEYS = re.compile(r"^(`\w+`(, )?)+: ")
_FOR_THE_COMMANDS = re.compile(
    r"`|://|HTTP \d|(?<![\w-])--[a-z]|\.toml|\[[a-z]+\]"
    r"|\bbuild (it|the)\b|^the dataset keeps|leave \w+ out of"
)
_REWORDED = {
    r" \((id [^()]+|row \d+|(node|way|relation)/\d+)\)": "",
    r"[^\s:]+\.\w{3,7}, (row|feature) \d+, ": "",
    r"^\S+: cannot be written:": "a file cannot be written:",
    r"the \w+ provider's map": "the city's map",
    r"input should be (a valid )?integer[^,]*(, [a-z][^,]*)?, not .*": "give a whole number",
    r"input should be (a valid|a finite) number.*": "give a number",
    r"input should be greater than or equal to ([-\d.]+).*": r"it must be at least \1",
    r"input should be less than or equal to ([-\d.]+).*": r"it must be at most \1",
    r"input should be": "it must be",
    r"[Ff]ield required|string should have at least 1 character.*": "this is needed",
    r"\b(the|this) dataset\b": "this city",
    r"\bthe earlier plan is kept\b": "your plan is kept as it is",
    r"\bvisit_min:": "length:",
    r"\b([a-z]+)_([a-z]+):": r"\1 \2:",
}


def plain(message: str) -> str:
    """A key becomes its field's label. Advice that only a file or a flag could follow goes."""
    message = _LEADING_KEYS.sub("", message)
    message = KEYWORD.sub(_labelled, message)
    sentences = [
        "; ".join(it for it in sentence.split("; ") if not _FOR_THE_COMMANDS.search(it))
        for sentence in re.split(r"(?<=[^.\s])\. (?=[A-Z`])", message)
    ]
    # What cannot be said otherwise is said all the same.
    message = ". ".join(filter(None, sentences)) or message.split("; ")[0].replace("`", "")
    for pattern, words in _REWORDED.items():
        message = re.sub(pattern, words, message)
    return as_sentence(message)


def as_sentence(text: str) -> str:
    starts_with_a_file = re.match(r"\S*(/|\.\w)", text)
    text = text if starts_with_a_file else text[:1].upper() + text[1:]
    return text + "." * (text[-1:] not in ".?")


def _labelled(key: re.Match[str]) -> str:
    is_field = key["name"] in LABELS and key["value"] is None
    return f"“{LABELS[key['name']]}”" if is_field else key[0]
