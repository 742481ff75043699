"""The workbench page and its files."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

router = APIRouter(include_in_schema=False)


@router.get("/")
async def show_docs() -> Response:
    return RedirectResponse("docs")
