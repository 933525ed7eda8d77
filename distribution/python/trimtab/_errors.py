"""What the command's exit statuses become."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trimtab._report import Report


class TrimtabError(Exception):
    """A job failed. The command would exit with status 1."""


class InputError(TrimtabError, ValueError):
    """The arguments, the data or the session are at fault. The command would exit with status 2."""


class CheckFailed(TrimtabError):
    """A check that you asked for does not hold. The command would exit with status 3. `report` says why."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return str(self.report)


def checked(report: Report) -> Report:
    if report.check_failed:
        raise CheckFailed(report)
    return report


def for_status(status: int, message: str) -> TrimtabError:
    return InputError(message) if status == 2 else TrimtabError(message)
