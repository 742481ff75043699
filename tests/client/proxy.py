"""A proxy on loopback that misbehaves as it is told, and then passes requests on."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx

DROP = "Pass the request on, and hang up instead of answering."


@contextmanager
def faulty_proxy(upstream, *faults):
    """A fault is DROP, or the status, headers and body of an answer of the proxy's own."""
    faults, seen = list(faults), []

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            seen.append(self.headers)
            fault = faults.pop(0) if faults else None
            if fault in (None, DROP):
                url, headers = upstream.base_url.join(self.path), self.headers.items()
                passed = upstream.send(
                    httpx.Request(self.command, url, headers=headers, content=body)
                )
                if fault is DROP:
                    return
                fault = passed.status_code, passed.headers, passed.content
            status, headers, content = fault
            self.send_response_only(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST = do_DELETE = answer  # noqa: N815

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()
            thread.join()
