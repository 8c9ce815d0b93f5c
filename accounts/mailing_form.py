from accounts.forms import AddressForm
from accounts.models.customers import Account
from accounts.opening import ADDRESS_FIELDS


class MailingForm(AddressForm):
    """An address, read from `cleaned_data` and never saved as it is."""

    class Meta(AddressForm.Meta):
        model = Account
        fields = ADDRESS_FIELDS
