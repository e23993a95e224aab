"""The address of Redis, as Celery is to use it."""

from urllib.parse import parse_qsl, urlencode

from store.config import Config
from store.errors import SetupError

SCHEMES = ("redis://", "rediss://", "redis+socket://")
# With no options, Celery would accept any certificate.
VERIFIED = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}


def broker_url(config: Config) -> str:
    url = config.redis_url or ""
    if not url.startswith(SCHEMES):
        raise SetupError(
            "Set EXAMPLAN_REDIS_URL to the broker, such as redis://localhost:6379/0, "
            "or use `examplan up`, which brings its own."
        )
    if not url.startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    for name, value in VERIFIED.items():
        if options.get(name, value).lower().removeprefix("cert_") != value:
            raise SetupError(
                f"EXAMPLAN_REDIS_URL turns off the check of Redis's certificate. Remove {name}, "
                "and name a private certificate authority in EXAMPLAN_REDIS_CA_FILE."
            )
    if config.redis_ca_file:
        options["ssl_ca_certs"] = str(config.redis_ca_file)
    return f"{address}?{urlencode(options | VERIFIED)}"
