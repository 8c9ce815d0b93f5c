from io import BytesIO

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from accounts.mail.files import document_pdf, file_name
from accounts.models.documents import Document
from core.duties import Duty, requires
from core.menu import Link
from core.pages import record_page


@requires(Duty.VIEW)
def document_page(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_object_or_404(Document, pk=pk)
    facts = [("Date", document.date), ("To", document.name), ("Status", document.progress)]
    actions = [Link("Open the PDF", document.pdf_url, primary=True)] if document.has_pdf else []
    return record_page(request, title=document.title, facts=facts, actions=actions)


@requires(Duty.VIEW)
def pdf(request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(Document, pk=pk)
    if not document.has_pdf:
        raise Http404
    return FileResponse(BytesIO(document_pdf(document)), filename=file_name(document))


urlpatterns = [
    path("documents/<int:pk>/", document_page, name="document"),
    path("documents/<int:pk>/pdf/", pdf, name="document-pdf"),
]
