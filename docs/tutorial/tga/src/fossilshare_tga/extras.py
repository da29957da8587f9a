"""The laboratory's own header, instrument export, fuel and command."""

from collections.abc import Iterator

import click

from fossilshare import Fuel, Reader, hookimpl
from fossilshare.toolkit import Session, input_options, plus_minus


@hookimpl
def fossilshare_aliases() -> dict[str, str]:
    return {"Step 2": "loss [% dry]"}


def read_export(content: bytes) -> Iterator[list[str]]:
    yield ["sample", "loss [% dry]", "ash [% dry]"]
    for line in filter(None, content.decode().splitlines()[1:]):
        fields = dict(field.split("=") for field in line.split())
        yield [fields["ID"], fields["STEP2"], fields["RESIDUE"]]


@hookimpl
def fossilshare_readers() -> list[Reader]:
    return [Reader(id="tga-export", accepts=lambda name, content: content.startswith(b"#TGA"), read=read_export)]


@hookimpl
def fossilshare_fuels() -> list[Fuel]:
    losses = {"biomass loss": "12 ± 2 % daf", "plastics loss": "92 ± 3 % daf"}
    return [Fuel("pellets", losses, source="synthetic, for the tutorial")]


@click.command()
@click.argument("files", nargs=-1)
@input_options
def plastics(session: Session, files: tuple[str, ...]) -> None:
    """List the plastics in each sample."""
    for result in session.compare(files, methods=["tga"], quantities=["plastics"]):
        found = result.notes[0] if result.value is None else f"{plus_minus(result.value, result.uncertainty)} kg/t"
        click.echo(f"{result.sample}: {found} ({result.status})")


@hookimpl
def fossilshare_commands() -> list[click.Command]:
    return [plastics]
