/** From `from` up to `to`, in characters. */
export interface CharacterSpan {
  readonly from: number;
  readonly to: number;
}

export interface Excuse extends CharacterSpan {
  /** Where the sender stops, if that is the reason. What it sent until then may be lost, but may not come out wrong. */
  readonly stopCharacter?: number;
}

/** Which source's signal a point of the topology carries, over time. */
export interface Route {
  /** In order, the first from character 0. */
  readonly selections: readonly { readonly from: number; readonly source: string }[];
  /** Times when a disturbance is meant to happen, and nothing is demanded of a sink. */
  readonly excused: readonly Excuse[];
}

export function sourceAt({ selections }: Route, character: number): string {
  let index = selections.length - 1;
  while (index > 0 && selections[index].from > character) index--;
  return selections[index].source;
}

export function overlapsAny(spans: readonly CharacterSpan[], from: number, to = from): boolean {
  for (let index = 0; index < spans.length; index++) if (from < spans[index].to && to >= spans[index].from) return true;
  return false;
}

/** The route after a switch that takes each of `inputs` from its character on. */
export function switchRoutes(
  inputs: readonly { readonly from: number; readonly route: Route }[],
  disturbance: { before: number; after: number },
): Route {
  const parts = inputs.map(({ from, route }, index) => {
    const to = inputs[index + 1]?.from ?? Infinity;
    const later = route.selections.filter((selection) => selection.from > from && selection.from < to);
    const change = index === 0 ? [] : [{ from: from - disturbance.before, to: from + disturbance.after }];
    return {
      selections: [{ from, source: sourceAt(route, from) }, ...later],
      excused: [...change, ...route.excused.filter((span) => overlapsAny([span], from, to))],
    };
  });
  return {
    selections: parts.flatMap((part) => part.selections),
    excused: [...new Set(parts.flatMap((part) => part.excused))],
  };
}
