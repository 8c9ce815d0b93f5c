from core.topics import TopicApp


class AssistanceConfig(TopicApp):
    default = True
    name = "assistance"
    verbose_name = "Assistance"
