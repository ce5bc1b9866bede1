import type { ComponentChildren, VNode } from "preact";
import type { Figure } from "../figure.js";
import { svgOf } from "../svg.js";

export const WIDTH = { whole: 940, half: 450, panel: 215 };

export function Block(props: {
  title: string;
  subtitle?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <figure class="stack">
      <figcaption class="caption">
        <h3>{props.title}</h3>
        {props.subtitle && <p>{props.subtitle}</p>}
      </figcaption>
      {props.children}
    </figure>
  );
}

/** A drawing shrinks with the window, but no further than `least`; then it scrolls. */
export function Drawing({
  figure,
  width,
  least,
}: {
  figure: Figure;
  width: number;
  least?: number;
}): VNode {
  return (
    <div
      style={{ minWidth: least && `${least}px` }}
      dangerouslySetInnerHTML={{ __html: svgOf(figure, { width }) }}
    />
  );
}

export function Picture(props: { figure: Figure; width: number; least?: number }): VNode {
  return (
    <Block {...props.figure}>
      <div class="scroller">
        <Drawing {...props} />
      </div>
    </Block>
  );
}
