// Drawing an extract's streets and sea on a map.

export const CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const LEAST_ZOOM = { path: 15, minor: 12.5 };

/** Returns the layer that holds them. */
export function drawStreets(map, basemap) {
  // Below the tiles, which cover it as they arrive.
  if (!map.getPane("streets")) map.createPane("streets").style.zIndex = 150;
  const renderer = L.canvas({ pane: "streets", padding: 0.5 });
  const style = { renderer, interactive: false, attribution: CREDIT };
  const layer = L.layerGroup([renderer]).addTo(map);
  if (basemap.sea.length) {
    L.polygon(basemap.sea, { ...style, stroke: false, fillColor: basemap.sea_colour, fillOpacity: 1 }).addTo(layer);
  }
  const lines = basemap.streets.map(({ kind, colour, width, lines: points }) =>
    L.polyline(points, { ...style, color: colour, kind, width }).addTo(layer));
  const scale = () => {
    const zoom = map.getZoom();
    const factor = Math.min(Math.max(1.5 ** (zoom - 14), 0.7), 5);
    for (const line of lines) line.setStyle({ weight: line.options.width * factor, stroke: zoom >= (LEAST_ZOOM[line.options.kind] ?? 0) });
  };
  scale();
  map.on("zoomend", scale);
  return layer.on("remove", () => map.off("zoomend", scale));
}
