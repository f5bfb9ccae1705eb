"""What `line-march fleet keys` does: write the policy, and have SROS 2 make keys for it."""

from __future__ import annotations

import subprocess
import sys
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from line_march.errors import InputError
from line_march.scenario.kinds import Name
from line_march.scenario.problem import Problem
from line_march_ros.runtime.isolation import domain_id
from line_march_ros.runtime.sros2_policy import policy_text

_VALID_FROM = datetime(2000, 1, 1)
"""No booted Linux is further behind: systemd moves such a clock to the day of its own release."""


def make_keys(folder: Path, robots: list[str], *, rehearsal: bool) -> int:
    """Fill a keystore, and give the exit status. Keys that are there already are kept."""
    try:
        robots = list(dict.fromkeys(map(Name().read, robots)))
    except Problem as problem:
        raise InputError(problem.text) from None
    if "line_march" in robots:
        raise InputError("a robot named line_march would have the base station's rights; rename it")
    is_new = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
    if not (is_new or (folder / "enclaves").is_dir()):
        raise InputError(f"{folder}: this exists and is no keystore; name a new folder")
    if find_spec("sros2") is None:
        raise InputError("this command needs the ROS package sros2, which is not installed")
    with TemporaryDirectory() as scratch:
        policy = Path(scratch, "policy.xml")
        policy.write_text(policy_text(robots, rehearsal=rehearsal))
        words = ["--keystore-root-path", str(folder.absolute()), "--policy-files", str(policy)]
        generate = ["ros2", "security", "generate_artifacts", *words]
        if subprocess.call(generate):
            return 3
        _backdate(folder)
        # This signs all again, and gives each key's permissions the dates of its certificate.
        (folder / "enclaves" / "governance.p7s").unlink()
        if subprocess.call(generate, stdout=subprocess.DEVNULL):
            return 3
        (folder / "line_march_policy.xml").write_text(policy.read_text())
    print(f"Keys for ROS domain {domain_id()} are in {folder.absolute()}")
    return 0


def _backdate(folder: Path) -> None:
    """Issue the certificates again, valid from long ago. Copies on the robots stay good.

    SROS 2's are valid from yesterday, and a Raspberry Pi keeps no time while it is off.
    """
    # It comes with sros2, which is optional.
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization

    secret = (folder / "private" / "identity_ca.key.pem").read_bytes()
    signer = serialization.load_pem_private_key(secret, None)
    authority = folder / "public" / "identity_ca.cert.pem"
    for path in (authority, *(folder / "enclaves").rglob("cert.pem")):
        old = x509.load_pem_x509_certificate(path.read_bytes())
        new = x509.CertificateBuilder(
            issuer_name=old.issuer,
            subject_name=old.subject,
            public_key=old.public_key(),
            serial_number=old.serial_number,
            not_valid_before=_VALID_FROM,
            not_valid_after=old.not_valid_after,
            extensions=list(old.extensions),
        )
        path.write_bytes(new.sign(signer, hashes.SHA256()).public_bytes(serialization.Encoding.PEM))


def main() -> None:
    """Take the folder, 0 or 1 for a rehearsal, and the robots' names."""
    folder, rehearsal, *robots = sys.argv[1:]
    try:
        sys.exit(make_keys(Path(folder), robots, rehearsal=rehearsal == "1"))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
