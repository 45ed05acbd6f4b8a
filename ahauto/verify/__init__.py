"""The only place where the independent methods meet."""

from ahauto.verify.file import FileVerdict, verify_file
from ahauto.verify.prime import verify_prime
from ahauto.verify.report import Check, Report
from ahauto.verify.sampling import sample_support

__all__ = ["Check", "FileVerdict", "Report", "sample_support", "verify_file", "verify_prime"]
