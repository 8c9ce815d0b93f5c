from core.topics import TopicApp


class RatesConfig(TopicApp):
    default = True
    name = "rates"
    verbose_name = "Rates and policy"
