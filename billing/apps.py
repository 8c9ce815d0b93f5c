from core.topics import TopicApp


class BillingConfig(TopicApp):
    default = True
    name = "billing"
    verbose_name = "Billing"
