from core.topics import TopicApp


class AccountsConfig(TopicApp):
    default = True
    name = "accounts"
    verbose_name = "Accounts"
