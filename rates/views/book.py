from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from core import clock
from core.duties import Duty, requires
from core.forms import DateField
from core.refusals import Refusal
from rates.policy import policy_for
from rates.rate_book import rate_book_pdf


class BookForm(forms.Form):
    on = DateField(label="Rates in force on", initial=clock.today)


@requires(Duty.VIEW)
def book(request: HttpRequest) -> HttpResponse:
    form = BookForm(request.GET or None)
    if form.is_valid():
        on = form.cleaned_data["on"]
        try:
            headers = {"Content-Disposition": f'inline; filename="rate-book-{on}.pdf"'}
            return HttpResponse(rate_book_pdf(on, policy_for(request)), "application/pdf", headers=headers)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    intro = "Every published schedule, fee and tax, printed from the figures that price the bills."
    return render(request, "rates/book.html", {"title": "Rate book", "intro": intro, "form": form})


urlpatterns = [path("book/", book, name="book")]
