FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 EXAMPLAN_DATA=/data NUMBA_CACHE_DIR=/cache
WORKDIR /source
COPY . .
RUN pip install --no-cache-dir -c constraints.txt ".[postgres]" \
    && useradd --create-home --uid 1000 examplan \
    && install --directory --owner examplan --mode 700 /data /cache

USER examplan
WORKDIR /data
EXPOSE 8000
CMD ["examplan", "up", "--host", "0.0.0.0", "--no-browser"]
