"""What a plugin must leave alone: the words, inputs, presets and readers that others already have."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from fossilshare.engine.hooks import PROJECT
from fossilshare.engine.lookup import SharedInputs
from fossilshare.engine.offer import Offer
from fossilshare.model.catalogue import Catalogue, completed, fits
from fossilshare.model.entities import Facility, Fuel
from fossilshare.model.errors import InputError, PluginError
from fossilshare.model.inputs import Input
from fossilshare.model.reader import Reader
from fossilshare.model.spellings import split_unit_and_basis
from fossilshare.model.vocabulary import ALIASES_WITH_BASIS, STANDARD_INPUTS
from fossilshare.tables.meaning import LABELS
from fossilshare.tables.qualifiers import key_of, tokens_of
from fossilshare.tables.words import ROLE_WORDS

Others: TypeAlias = Sequence[tuple[str, Offer]]
"""Each with its owner."""

_TARGET = re.compile(r"\s*(?P<name>[^\[\]]*?)\s*(?:\[(?P<stated>[^\[\]]*)\])?\s*")


def check_beside(offer: Offer, others: Others, catalogue: Catalogue) -> None:
    """Raise `PluginError` for the first fault. `catalogue` has every input on offer."""
    for reader in offer.readers:
        _check_reader(reader)
    for fuel in offer.fuels:
        _check_preset(fuel, catalogue)
    for word, target in offer.aliases.items():
        _check_alias(word, target, catalogue)
    _check_names(offer, others)
    _check_words(offer, others, catalogue)
    for owner, other in others:
        _check_bases(offer.inputs, owner, other.inputs)


def _check_reader(reader: Reader) -> None:
    if not (isinstance(reader.id, str) and reader.id and callable(reader.accepts) and callable(reader.read)):
        raise PluginError(f"the reader {reader.id!r} needs an id and the functions accepts and read")


def _check_preset(fuel: Fuel, catalogue: Catalogue) -> None:
    texts = (fuel.name, *fuel.aliases, fuel.material, fuel.method, fuel.category, fuel.source, *fuel.inputs)
    # A blank name would be the fuel of every sample that names none.
    if not all(isinstance(text, str) for text in texts) or not all(map(str.strip, (fuel.name, *fuel.aliases))):
        raise PluginError(f"the preset {fuel.name!r} needs a name, and texts for aliases, material and source")
    if fuel.preset:
        raise PluginError(f"the preset '{fuel.name}' cannot rest on another preset")
    try:
        SharedInputs(catalogue, {}, Facility(fuels=[fuel]), (), complete=True)
    except InputError as error:
        raise PluginError(f"in the preset for {error}") from None


def _named_by(target: str, catalogue: Catalogue) -> tuple[str, str]:
    """The input that an alias stands for, and the unit and basis that it adds."""
    match = _TARGET.fullmatch(target)
    return catalogue.name_of(match["name"] if match else target), (match["stated"] or "") if match else ""


def _check_alias(word: str, target: str, catalogue: Catalogue) -> None:
    try:
        name, stated = _named_by(target, catalogue)
        declarations = catalogue.declarations(name)
        unit, basis = split_unit_and_basis(stated)
        if unit and not any(fits(unit, declared) for declared in declarations):
            raise InputError(f"{name} cannot be in {unit}")
        if basis:
            catalogue.settle(name, unit or declarations[0].unit, basis)
    except InputError as error:
        raise PluginError(f"in the alias '{word}': {error}") from None


def _names(offer: Offer) -> Iterator[tuple[str, str]]:
    yield from (("reader", reader.id) for reader in offer.readers)
    for fuel in offer.fuels:
        yield from {("preset", " ".join(name.casefold().split())): None for name in (fuel.name, *fuel.aliases)}


def _check_names(offer: Offer, others: Others) -> None:
    owners = {name: owner for owner, other in others for name in _names(other)}
    for kind, name in _names(offer):
        if (kind, name) in owners:
            raise PluginError(f"the {kind} '{name}' already belongs to {owners[kind, name]}")
        owners[kind, name] = "the same plugin"


def _words(inputs: Iterable[Input], aliases: Mapping[str, str], catalogue: Catalogue) -> Iterator[tuple[str, str, str]]:
    """Each word, the input that it stands for, and the unit and basis that it implies."""
    for declared in map(completed, inputs):
        yield from ((word, declared.name, "") for word in (declared.name, *declared.aliases))
    yield from ((word, *_named_by(target, catalogue)) for word, target in aliases.items())


def _check_words(offer: Offer, others: Others, catalogue: Catalogue) -> None:
    """A word with two meanings would feed one method's column to another."""
    sources = [
        (PROJECT, [(word, f"the {role}", "") for role in LABELS for word in ROLE_WORDS[role]]),
        (PROJECT, _words(STANDARD_INPUTS, ALIASES_WITH_BASIS, catalogue)),
        *((owner, _words(other.inputs, other.aliases, catalogue)) for owner, other in others),
    ]
    meanings: dict[str, dict[tuple[str, str], str]] = {}
    for owner, words in sources:
        for word, name, stated in words:
            meanings.setdefault(key_of(tokens_of(word)), {}).setdefault((name, stated), owner)
    for word, name, stated in _words(offer.inputs, offer.aliases, catalogue):
        if not (key := key_of(tokens_of(word))):
            raise PluginError(f"{word!r} cannot be a word for {name}")
        known = meanings.setdefault(key, {})
        for (other, implied), owner in () if (name, stated) in known else known.items():
            if other != name or (stated and implied and split_unit_and_basis(stated) != split_unit_and_basis(implied)):
                meaning = f"{other} [{implied}]" if implied else other
                raise PluginError(f"the word '{word}' already stands for {meaning} in {owner}")
        known.setdefault((name, stated), "the same plugin")


def _check_bases(inputs: Iterable[Input], owner: str, theirs: list[Input]) -> None:
    """A column is read once for all methods, so they must agree on whether it has a basis."""
    for declared in inputs:
        namesakes = [other for other in theirs if other.name == declared.name and fits(declared.unit, other)]
        if namesakes and all((other.basis is None) != (declared.basis is None) for other in namesakes):
            raise PluginError(f"its input {declared.header} is {namesakes[0].header} in {owner}: choose another name")
