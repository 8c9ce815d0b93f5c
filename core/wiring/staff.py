from core.routines import INSTALLERS
from core.staff import install_roles

INSTALLERS.add(install_roles)
