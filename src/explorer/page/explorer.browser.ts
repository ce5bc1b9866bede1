import { h, render } from "preact";
import "./explorer.css";
import { Explorer } from "./explorer.js";
import { httpBackend } from "./http.js";

render(h(Explorer, { backend: httpBackend() }), document.body);
