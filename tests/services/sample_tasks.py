from celery import shared_task
from django.core.mail import send_mail

from core.models.audit import audit


@shared_task
def take_note(text):
    audit(text)


@shared_task
def send_note(text):
    send_mail(text, "", None, ["someone@example.com"])
