from core.topics import import_topics

import_topics(__name__)
