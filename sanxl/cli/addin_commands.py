"""The commands for the Excel add-in."""

import sys
from pathlib import Path

import click

from sanxl.cli import flags
from sanxl.errors import InputError


@click.group()
def addin() -> None:
    """Build, install or remove the Excel add-in."""


@addin.command()
@click.option(
    "-o", "--output", type=flags.PATH, default="sanxl.xlam", metavar="OUT.xlam", show_default=True
)
def build(output: Path) -> None:
    """Build the add-in for this Python, without installing it."""
    from sanxl.addin.install import uninstalled_addin
    from sanxl.hosts.xlsx.saving import save_atomically

    if output.suffix.lower() != ".xlam":
        raise InputError(f"The name {output.name} must end in .xlam.")
    save_atomically(output, uninstalled_addin())
    click.echo(f"Wrote {output}", err=True)


@addin.command()
def install() -> None:
    """Install the add-in for the current user. Close Excel first."""
    from sanxl.addin import install as installer
    from sanxl.addin.doctor import engine_works, surroundings

    folders = installer.Folders.on(sys.platform)
    click.echo("Compiling the engine, so that the first click is quick...", err=True)
    if remedy := engine_works(installer.interpreter()).remedy:
        raise click.ClickException(remedy)
    installer.install(folders)
    click.echo(
        f"Installed {folders.addin}\nStart Excel, and click Self-test on the sanxl tab.", err=True
    )
    for finding in surroundings(folders):
        if finding.remedy:
            click.echo(f"Warning: {finding.remedy}", err=True)


@addin.command()
def remove() -> None:
    """Remove the add-in. Your workbooks are not touched."""
    from sanxl.addin import install as installer

    removed = installer.remove(installer.Folders.on(sys.platform))
    click.echo(
        "\n".join(f"Removed {path}" for path in removed) or "It was not installed.", err=True
    )


@click.command()
def doctor() -> None:
    """Check each step from Excel to the engine, and say how to fix what is wrong."""
    from sanxl.addin.doctor import examine

    is_well = True
    for finding in examine(sys.platform):
        click.echo(
            f"FAIL  {finding.link}\n      {finding.remedy}"
            if finding.remedy
            else f"ok    {finding.link}"
        )
        is_well = is_well and not finding.remedy
    if not is_well:
        raise click.exceptions.Exit(1)
    if sys.platform == "win32":
        click.echo("If Excel has no sanxl tab, see File > Options > Add-ins > Disabled Items.")
