"""Figures of fits and of response curves."""

from fastapi import APIRouter

router = APIRouter(tags=["Figures"])
