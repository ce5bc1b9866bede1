export const MEDIA_TYPES = {
  json: "application/json",
  arrow: "application/vnd.apache.arrow.file",
  parquet: "application/vnd.apache.parquet",
  csv: "text/csv",
  form: "multipart/form-data",
  protobuf: "application/x-protobuf",
  svg: "image/svg+xml",
  html: "text/html",
} as const;
