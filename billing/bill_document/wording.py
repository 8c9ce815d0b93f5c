"""What a utility prints on every bill."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from rates.policy import Policy, Setting, flag
from rates.utility import Letterhead, letterhead


def at_most(characters: int) -> Callable[[str], str]:
    """For text that has a fixed space on the bill."""

    def parse(text: str) -> str:
        if len(text) > characters:
            raise ValueError(f"The bill has room for {characters} characters, and this is {len(text)}.")
        return text

    return parse


HOW_TO_PAY = Setting("bill_how_to_pay", "How to pay, as printed on bills", at_most(320))
HOW_TO_DISPUTE = Setting("bill_how_to_dispute", "How to dispute a bill, as printed on bills", at_most(320))
MESSAGE = Setting("bill_message", "Message on every bill", str, "Enter none to print no message.")
IN_ARREARS = Setting("bill_in_arrears", "Bills say that service is billed in arrears", flag)
DONATION_BOX = Setting(
    "bill_donation_box", "Program named in the stub's donation box", at_most(24), "Enter none for a stub with no box."
)


@dataclass(frozen=True)
class Wording:
    utility: Letterhead
    how_to_pay: str
    how_to_dispute: str
    message: str
    in_arrears: bool
    donation_box: str


def wording(policy: Policy, on: date) -> Wording:
    def text(setting: Setting[str]) -> str:
        value = policy.optional(setting, on) or ""
        return "" if value.lower() == "none" else value

    utility = letterhead(policy, on)
    return Wording(
        utility=utility,
        how_to_pay=text(HOW_TO_PAY) or f"Mail the stub with your check to {', '.join(utility.address)}.",
        how_to_dispute=text(HOW_TO_DISPUTE) or f"If this bill looks wrong, call us at {utility.phone}.",
        message=text(MESSAGE),
        in_arrears=policy.enabled(IN_ARREARS, on),
        donation_box=text(DONATION_BOX),
    )
