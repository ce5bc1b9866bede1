import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { showNotes } from "../common/node/log-output.js";
import { COMMAND_GROUPS } from "./command-groups.js";
import { dispatch } from "./dispatch.js";
import { exitQuietlyOnClosedPipe, reportFailure } from "./failure.js";
import { receiveSignals } from "./signals.js";
import { openStandardStreams } from "./standard-streams.js";

openStandardStreams();
receiveSignals(parentPort as MessagePort, workerData);
showNotes();
exitQuietlyOnClosedPipe();
void dispatch(COMMAND_GROUPS, process.argv.slice(2)).catch(reportFailure);
