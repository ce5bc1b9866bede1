import { serveThread } from "../common/serve-thread.js";
import { decodingWith } from "./typed/decode.js";

serveThread(decodingWith());
