"""Settings, read from SOLVUS_* environment variables."""

from platformdirs import user_data_path
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


def _default_database_url() -> SecretStr:
    return SecretStr(f"sqlite:///{user_data_path('solvus', appauthor=False) / 'solvus.db'}")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SOLVUS_", env_ignore_empty=True)

    database_url: SecretStr = Field(default_factory=_default_database_url)
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=1)
    allow_open_access: bool = False
