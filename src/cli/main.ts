#!/usr/bin/env node
import { markAsProgram } from "../common/program.js";
import { COMMAND_GROUPS } from "./command-groups.js";
import { dispatch } from "./dispatch.js";
import { exitQuietlyOnClosedPipe, reportFailure } from "./failure.js";

markAsProgram();
exitQuietlyOnClosedPipe();
void dispatch(COMMAND_GROUPS, process.argv.slice(2)).catch(reportFailure);
