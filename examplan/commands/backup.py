"""`backup` and `restore`."""

from pathlib import Path

import click

from examplan.commands.options import data_option


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@data_option
def backup(file: Path) -> None:
    """Write the whole database to a new file. The server may be running."""
    from store.config import Config
    from store.db.backup import back_up
    from store.db.database import Database

    back_up(Database(Config.from_environment().database_url, pooled=False), file)
    click.echo(f"Wrote {file}. It holds student data, so keep it safe.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite a database that holds people or problems.")
@data_option
def restore(file: Path, replace: bool) -> None:
    """Load a backup into SQLite or PostgreSQL. The server may be running."""
    from examplan.up.first_start import mend_admin_token
    from store.config import Config
    from store.db import backup
    from store.db.database import Database

    config = Config.from_environment()
    database = Database(config.database_url, pooled=False)
    notes = backup.restore(database, file, replace=replace)
    mend_admin_token(config, database)
    click.echo(f"Restored {file}. Unfinished runs go on from their checkpoints.")
    for note in notes:
        click.echo(note)


COMMANDS = (backup, restore)
