"""Debian's django-cas-server over TLS on loopback. real-cas.js starts it, with its settings as one JSON argument."""
import json
import ssl
import sys
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIServer, make_server

import django
from django.conf import settings

OPTIONS = json.loads(sys.argv[1])
ASSETS = "bootstrap3_css bootstrap3_js bootstrap4_css bootstrap4_js html5shiv respond jquery".split()


class Account:
    """What CAS_AUTH_CLASS must provide."""

    def __init__(self, username):
        self.username = username

    def test_password(self, password):
        return self.username in OPTIONS["users"] and password == OPTIONS["password"]

    def attributs(self):
        return dict(OPTIONS["users"].get(self.username, {}))


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


def configure():
    settings.configure(
        SECRET_KEY="only good for tests",
        ALLOWED_HOSTS=["localhost"],
        ROOT_URLCONF=__name__,
        STATIC_URL="/static/",
        USE_TZ=True,
        DEFAULT_AUTO_FIELD="django.db.models.AutoField",
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": OPTIONS["database"]}},
        INSTALLED_APPS=[
            *(f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions", "messages", "staticfiles")),
            "cas_server",
        ],
        MIDDLEWARE=[
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.middleware.csrf.CsrfViewMiddleware",
            "django.contrib.messages.middleware.MessageMiddleware",
        ],
        TEMPLATES=[{
            "BACKEND": "django.template.backends.django.DjangoTemplates",
            "APP_DIRS": True,
            "OPTIONS": {"context_processors": ["django.contrib.messages.context_processors.messages"]},
        }],
        CAS_AUTH_CLASS=f"{__name__}.Account",
        # By default it asks PyPI for new releases, and its pages load assets from CDNs.
        CAS_NEW_VERSION_HTML_WARNING=False,
        CAS_NEW_VERSION_EMAIL_WARNING=False,
        CAS_COMPONENT_URLS=dict.fromkeys(ASSETS, "data:,"),
    )
    django.setup()


def allow_loopback_services():
    from cas_server.models import ReplaceAttributName, ServicePattern

    services = ServicePattern.objects.create(pattern=r"^https?://127\.0\.0\.1:\d+/", single_log_out=True)
    ReplaceAttributName.objects.create(name="*", service_pattern=services)


def serve():
    from django.core.wsgi import get_wsgi_application

    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(OPTIONS["certFile"], OPTIONS["keyFile"])
    server = make_server("127.0.0.1", OPTIONS["port"], get_wsgi_application(), Server)
    server.base_environ["HTTPS"] = "on"
    # The handshake is left to each connection's thread, so that a silent client blocks no other.
    server.socket = tls.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
    server.serve_forever()


configure()

from django.core.management import call_command
from django.urls import include, path

urlpatterns = [path("cas/", include("cas_server.urls", namespace="cas_server"))]
call_command("migrate", verbosity=0)
allow_loopback_services()
serve()
