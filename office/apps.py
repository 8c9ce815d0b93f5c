from core.topics import TopicApp


class OfficeConfig(TopicApp):
    default = True
    name = "office"
    verbose_name = "Front office"
