#!/usr/bin/env node
import { showNotes } from "../common/node/log-output.js";
import { COMMAND_GROUPS } from "./command-groups.js";
import { dispatch } from "./dispatch.js";
import { exitQuietlyOnClosedPipe, reportFailure } from "./failure.js";

showNotes();
exitQuietlyOnClosedPipe();
void dispatch(COMMAND_GROUPS, process.argv.slice(2)).catch(reportFailure);
