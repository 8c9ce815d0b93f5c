from core.topics import TopicApp


class CoreConfig(TopicApp):
    default = True
    name = "core"
    verbose_name = "Office"
