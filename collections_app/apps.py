from core.topics import TopicApp


class CollectionsConfig(TopicApp):
    default = True
    name = "collections_app"
    label = "collections"
    verbose_name = "Collections"
