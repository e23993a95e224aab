"""`user`: managing people from the server's own shell."""

import click

from examplan.commands.options import data_option, together

named = together(click.argument("name"), data_option)


@click.group()
def user() -> None:
    """Invite, list, move and disable people, and reset their passwords."""


@user.command()
@named
@click.option("--email", default="", help="For news of their batches.")
@click.option("--admin", is_flag=True, help="An administrator sees and changes everything.")
def add(name: str, email: str, admin: bool) -> None:
    """Invite someone, and print their sign-in link."""
    from examplan.records import open_records
    from store.people import accounts

    with open_records() as session:
        added = accounts.add_user(session, name, email=email, is_admin=admin)
        secret = accounts.issue_link(session, added)
    _print_link(secret)


@user.command("list")
@data_option
def list_people() -> None:
    """List everyone."""
    from examplan.records import open_records
    from examplan.terminal import print_table
    from store.people import accounts

    with open_records() as session:
        rows = [
            (
                person.name,
                "administrator" if person.is_admin else "member",
                "disabled" if person.is_disabled else "active",
                person.email or "",
                person.subject or "",
            )
            for person in accounts.everyone(session)
        ]
    # Scripts read this list, so it keeps its four columns while all accounts are local.
    width = 5 if any(row[-1] for row in rows) else 4
    titles = ("Name", "Role", "Account", "E-mail", "Identifier")
    print_table(titles[:width], [row[:width] for row in rows])


@user.command()
@named
def reset(name: str) -> None:
    """Forget someone's password, and print a link to choose a new one."""
    from examplan.records import open_records
    from store.people import accounts

    with open_records() as session:
        secret = accounts.reset_password(session, accounts.find_user(session, name))
    _print_link(secret)


@user.command()
@named
@click.argument("identifier")
@click.option("--way", type=click.Choice(["oidc", "header"]), help="Needed only if both are on.")
def move(name: str, identifier: str, way: str | None) -> None:
    """Move an account to the university's sign-in.

    IDENTIFIER is the OpenID provider's "sub" for the person, or their name in the proxy's header.
    """
    from examplan.records import open_records
    from store.config import Config
    from store.people import accounts, identities

    issuer = Config.from_environment().sign_in.issuer_for(way)
    with open_records() as session:
        identities.move_to(session, accounts.find_user(session, name), issuer, identifier)
    click.echo(f"{name} now uses the university's sign-in.")


@user.command()
@named
def local(name: str) -> None:
    """Make an account local again, and print a link to choose a password."""
    from examplan.records import open_records
    from store.people import accounts, identities

    with open_records() as session:
        secret = identities.make_local(session, accounts.find_user(session, name))
    _print_link(secret)


@user.command()
@named
def disable(name: str) -> None:
    """Shut someone out. Their problems and runs stay."""
    from examplan.records import open_records
    from store.people import accounts

    with open_records() as session:
        accounts.disable(session, accounts.find_user(session, name))
    click.echo(f"{name} is disabled.")


@user.command()
@named
def enable(name: str) -> None:
    """Let someone in again."""
    from examplan.records import open_records
    from store.people import accounts

    with open_records() as session:
        accounts.enable(session, accounts.find_user(session, name))
    click.echo(f"{name} is enabled.")


@user.command()
@named
@click.option("--label", default="command line", help="What the token is for.")
@click.option("--revoke-all", is_flag=True, help="Revoke their tokens instead.")
def token(name: str, label: str, revoke_all: bool) -> None:
    """Print a new API token for someone."""
    from examplan.records import open_records
    from store.people import accounts

    with open_records() as session:
        person = accounts.find_user(session, name)
        if revoke_all:
            for old in accounts.tokens_of(session, person):
                session.delete(old)
        outcome = (
            f"{name} has no tokens now."
            if revoke_all
            else accounts.issue_token(session, person, label)
        )
    click.echo(outcome)


def _print_link(secret: str) -> None:
    from examplan.up.first_start import known_address
    from store.config import Config

    click.echo(f"Sign in (works once): {known_address(Config.from_environment())}/sign-in/{secret}")


COMMANDS = (user,)
