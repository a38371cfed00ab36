"""How far an address that someone else wrote may lead: not into the user's machine or network."""

import ipaddress
import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

from matrixbuild.errors import ServiceError
from matrixbuild.net.address import Address

Zone = Literal["public", "private", "loopback"]
Reach = frozenset[Zone]

ANYWHERE: Reach = frozenset({"public", "private", "loopback"})


def reach_from(source: Address) -> Reach:
    """For the addresses in a file from this server: the internet, and wherever it stands itself."""
    return frozenset({"public", *_zones(source.host, look_up=True)})


def require_within(reach: Reach, host: str, look_up: bool = True) -> None:
    """Without `look_up`, a name is judged only by how it reads, and no name server is asked."""
    if reach != ANYWHERE and (barred := set(_zones(host, look_up)) - reach):
        raise ServiceError(f"{host} is a {min(barred)} address, to which a catalogue may not lead")


def _zones(host: str, look_up: bool) -> Iterable[Zone]:
    if f".{host.rstrip('.')}".endswith(".localhost"):
        return ["loopback"]
    with suppress(ValueError):
        return [_zone_of(host)]
    with suppress(OSError, ValueError):
        # To the system, 2130706433 and 0x7f.1 are addresses too.
        return [_zone_of(socket.inet_ntoa(socket.inet_aton(host)))]
    with suppress(OSError, UnicodeError):
        found = socket.getaddrinfo(host, None) if look_up else []
        return [_zone_of(str(entry[4][0])) for entry in found]
    return []


def _zone_of(number: str) -> Zone:
    address = ipaddress.ip_address(number)
    address = getattr(address, "ipv4_mapped", None) or address
    if address.is_loopback or address.is_unspecified:
        return "loopback"
    return "public" if address.is_global else "private"
