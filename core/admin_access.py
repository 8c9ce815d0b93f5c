from typing import Any

from django.http import HttpRequest

from core.duties import Duty, may


class DutyAdminMixin:
    """Ties an admin page or inline to a duty: every role may look, and that duty may change."""

    duty = Duty.RATES

    def has_module_permission(self, request: HttpRequest) -> bool:
        return may(request.user, Duty.VIEW)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request.user, Duty.VIEW)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request.user, self.duty)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request.user, self.duty)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request.user, self.duty)
