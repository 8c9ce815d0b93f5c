import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models.documents import Document
from accounts.models.work import WorkItem
from assistance import certification
from assistance.certification import ask_for_renewals, current_certification
from assistance.decisions import approve, deny
from assistance.eligibility import NotEligible, finding, findings
from assistance.models.certifications import Certification, Evidence
from core.models.audit import AuditEntry
from core.money import usd
from tests import make
from tests.households import certified
from tests.make import day


@pytest.fixture
def home(pend_oreille):
    return make.service().account


@pytest.mark.parametrize(
    ("program", "size", "limit"),
    [
        ("grant", 1, 53_100),
        ("grant", 6, 88_000),
        ("grant", 8, 108_300),
        ("grant", 10, 130_300),
        ("budget", 2, 31_725),
        ("winter", 1, "19562.50"),
    ],
)
def test_each_income_limit_to_the_cent(home, program, size, limit):
    at_limit = certified(home, income=limit, size=size)
    assert finding(at_limit, program).qualifies
    at_limit.household.income += usd("0.01")
    assert "above the limit" in finding(at_limit, program).unmet[0]


@pytest.mark.parametrize(("born", "qualifies"), [("1961-06-10", True), ("1961-06-11", False), (None, False)])
def test_a_senior_is_65_on_the_day_of_applying(home, born, qualifies):
    assert finding(certified(home, born=born), "senior").qualifies == qualifies


def test_one_certification_answers_for_every_program(home):
    found = findings(certified(home, income=22_000, is_veteran=True))
    answers = {"grant": True, "senior": False, "veteran": True, "budget": True, "winter": False}
    assert {each.program: each.qualifies for each in found} == answers


def test_a_refusal_names_the_criterion_and_changes_nothing(home, staff):
    applicant = certified(home, born="1950-01-01", is_primary_residence=False)
    with pytest.raises(NotEligible, match="not the applicant's primary residence"):
        approve(applicant, "senior", staff("csr"))
    assert not home.enrollments.exists()


def test_a_denial_letter_gives_the_limit_and_keeps_the_income_private(home):
    deny(certified(home, income=61_234), "grant")
    letter = Document.objects.get().html
    assert "$53,100.00" in letter
    assert "61,234" not in letter + str(list(AuditEntry.objects.values()))


def test_a_missing_year_is_a_clear_error_and_a_work_item(home):
    found = finding(certified(home, "2028-02-01"), "grant")
    with pytest.raises(NotEligible, match="for 2027 have not been entered"):
        found.insist()
    assert WorkItem.objects.get().title == "Enter the income limits for 2027"


def test_a_certification_comes_up_for_renewal_and_runs_out(home):
    certified(home)
    assert [ask_for_renewals(day(on)) for on in ("2027-05-10", "2027-05-11")] == [0, 1]
    assert current_certification(home, day("2027-06-10"))
    assert not current_certification(home, day("2027-06-11"))


class TestDocuments:
    @pytest.fixture
    def submit(self, home, client_as, set_today):
        set_today("2026-06-10")
        form = {"applicant": home.customer_id, "date": "2026-06-10", "household_size": 2, "income": "$18,000"}
        form |= {"signed": "on", "key": "0" * 32}
        url = reverse("assistance:certify", args=[home.pk])
        return lambda content: client_as("csr").post(url, {**form, "documents": SimpleUploadedFile("w2.pdf", content)})

    def test_only_permitted_roles_see_them_and_each_look_is_audited(self, submit, client_as):
        for _ in range(2):
            submit(b"%PDF-1.7 wages")
        url = reverse("assistance:evidence", args=[Evidence.objects.get().pk])
        assert client_as("clerk").get(url).status_code == 403
        assert client_as("csr").get(url).getvalue() == b"%PDF-1.7 wages"
        assert AuditEntry.objects.first().action == "Opened an income document"

    def test_another_kind_of_file_is_refused(self, submit):
        assert "not a PDF, PNG or JPEG" in submit(b"<html>").text
        assert not Certification.objects.exists()

    def test_a_large_one_is_refused(self, submit, monkeypatch):
        monkeypatch.setattr(certification, "LARGEST_DOCUMENT_MB", 1)
        assert "larger than 1 MB" in submit(b"%PDF-" + bytes(1024 * 1024)).text
