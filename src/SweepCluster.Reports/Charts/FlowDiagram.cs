using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>Draws compartments as boxes and flows as named arrows: from left to right, or downward if that would be too wide.</summary>
/// <remarks>
/// Boxes stand in the even layers and the arrows' names in the odd ones. An arrow has an item in each layer that it passes, so no line
/// runs through a box or a name. Arrivals and departures are short arrows at the sides of their box.
/// </remarks>
internal sealed class FlowDiagram
{
    private const double WidestPage = 1150;
    private const double WidestText = 190;
    private const double Margin = 10;
    private const double LineHeight = 15;
    private const double BoxTextSize = 14;
    private const double BoxHeight = 38;
    private const double LeastBoxWidth = 52;

    /// <summary>Bold text is this much wider than plain.</summary>
    private const double Bold = 1.1;

    /// <summary>A box grows to keep the heads of so many arrows apart. More are pressed together.</summary>
    private const int MostHeads = 6;
    private const double SideArrow = 26;
    private const double Head = 8;

    /// <summary>Between a name and its line.</summary>
    private const double Clearance = 4;

    private readonly SvgCanvas canvas = new();
    private readonly FlowGraph graph;
    private readonly bool isDownward;
    private readonly int[] ranks;
    private readonly LayerItem[] boxes;
    private readonly Route[] routes;
    private readonly LayeredLayout layout;

    private FlowDiagram(FlowGraph graph, bool isDownward)
    {
        this.graph = graph;
        this.isDownward = isDownward;
        ranks = graph.Ranks();
        boxes = [.. graph.Boxes.Select(ItemOf)];
        routes = [.. graph.Arrows.Select(RouteOf).OrderBy(route => (route.IsLoop, route.IsBackward, route.Items.Length))];
        layout = new(
            [.. boxes.Union(routes.SelectMany(route => route.Items))],
            [.. routes.SelectMany(route => route.Items.Zip(route.Items.Skip(1), (from, to) => new LayerLink(from, to)))]);
    }

    public static Markup Draw(FlowGraph graph, string title)
    {
        var across = new FlowDiagram(graph, isDownward: false);
        var down = new FlowDiagram(graph, isDownward: true);
        return (across.layout.Length <= Math.Max(WidestPage, down.layout.Breadth) ? across : down).Draw(title);
    }

    private static Label Short(string name, double size = SvgCanvas.TextSize) => Label.Plain(name).Within(WidestText, size);

    private (double Along, double Across) Turned(double width, double height) => isDownward ? (height, width) : (width, height);

    private (double Along, double Across) SizeOf(IReadOnlyList<string> names) =>
        Turned(names.Select(name => Short(name).Width(SvgCanvas.TextSize)).Append(0).Max(), names.Count * LineHeight);

    /// <summary>A box has room for its name, and for the heads of the arrows that meet one of its edges.</summary>
    private (double Along, double Across) SizeOf(int box)
    {
        var nameWidth = Bold * Short(graph.Boxes[box].Name, BoxTextSize).Width(BoxTextSize);
        var (along, across) = Turned(Math.Max(LeastBoxWidth, nameWidth + (2 * Margin)), BoxHeight);
        var others = graph.Arrows.SelectMany(arrow => new[] { (Own: arrow.From, Other: arrow.To), (Own: arrow.To, Other: arrow.From) })
            .Where(end => end.Own == box);
        var most = others.CountBy(end => ranks[end.Other] < ranks[box]).Select(edge => edge.Value).Append(1).Max();
        return (along, Math.Max(across, 2 * (((Math.Min(most, MostHeads) - 1) * Head) + Clearance)));
    }

    private LayerItem ItemOf(FlowBox box, int place)
    {
        var (along, across) = SizeOf(place);
        double Reach(IReadOnlyList<string> names) => (across / 2) + (names.Count == 0 ? 0 : SideArrow + Clearance + SizeOf(names).Across);
        var length = Math.Max(along, Math.Max(SizeOf(box.Arrivals).Along, SizeOf(box.Departures).Along));
        return new(2 * ranks[place], length, Reach(box.Arrivals), Reach(box.Departures));
    }

    private Route RouteOf(FlowArrow arrow)
    {
        var (from, to) = (boxes[arrow.From], boxes[arrow.To]);
        var (along, across) = SizeOf(arrow.Names);
        if (from == to)
        {
            var half = (across / 2) + Clearance;
            return new(arrow, [from, new(from.Layer + 1, along + (3 * Clearance), half, half)], IsBackward: false);
        }

        // A name stands above a line that runs to the right, and to the right of one that runs down.
        var (first, last) = from.Layer < to.Layer ? (from, to) : (to, from);
        var (before, after) = isDownward ? (0.0, across + Clearance) : (across + Clearance, 0.0);
        var middle = ((first.Layer + last.Layer - 1) / 2) | 1;
        var between = Enumerable.Range(first.Layer + 1, last.Layer - first.Layer - 1)
            .Select(layer => layer == middle ? new LayerItem(layer, along, before, after) : new(layer, 0, 0, 0));
        return new(arrow, [first, .. between, last], IsBackward: first != from);
    }

    private Markup Draw(string title)
    {
        for (var place = 0; place < boxes.Length; place++)
        {
            DrawBox(place);
        }

        Array.ForEach(routes, DrawRoute);
        var corner = At(layout.Length + Margin, layout.Breadth + Margin);
        return canvas.Finish(corner.X, corner.Y, title);
    }

    private void DrawBox(int place)
    {
        var (box, item) = (graph.Boxes[place], boxes[place]);
        var (along, across) = SizeOf(place);
        var middle = MiddleOf(item);
        var (near, far) = (item.Across - (across / 2), item.Across + (across / 2));
        canvas.DrawRectangle(
            new(At(middle - (along / 2), near), At(middle + (along / 2), far)), Palette.Tint(Palette.Blue), Palette.Blue, 1.4, default);
        canvas.DrawText(
            At(middle, item.Across), Short(box.Name, BoxTextSize).Coded, Palette.Ink, null, BoxTextSize, FontWeights.Bold, 0,
            HorizontalAlignment.Center, VerticalAlignment.Middle, null);
        if (box.Arrivals.Count > 0)
        {
            DrawArrow([At(middle, near - SideArrow), At(middle, near)], Palette.Muted);
            Write(box.Arrivals, middle, item.Across - item.Before, Palette.Muted);
        }

        if (box.Departures.Count > 0)
        {
            DrawArrow([At(middle, far), At(middle, far + SideArrow)], Palette.Muted);
            Write(box.Departures, middle, far + SideArrow + Clearance, Palette.Muted);
        }
    }

    private void DrawRoute(Route route)
    {
        var names = route.Arrow.Names;
        var named = route.Items.Skip(1).First(item => item.Length > 0);
        if (route.IsLoop)
        {
            // The line goes out on one side of the name and comes back on the other.
            var end = layout.Bands[named.Layer].Start + named.Length;
            List<ScreenPoint> Side(int side) =>
                [.. Leave(route.Items[0], named, side, named.Across + (side * named.After)), At(end, named.Across + (side * named.After))];
            DrawArrow([.. Side(-1), .. Enumerable.Reverse(Side(1))], Palette.Ink);
            Write(names, end - (named.Length / 2), named.Across - named.Before + Clearance, Palette.Ink);
            return;
        }

        List<ScreenPoint> line = [.. Leave(route.Items[0], route.Items[1], side: 0, route.Items[1].Across)];
        foreach (var (item, next) in route.Items[1..^2].Zip(route.Items[2..]))
        {
            line.AddRange(Bend(layout.Bands[item.Layer].End, item.Across, layout.Bands[next.Layer].Start, next.Across));
        }

        line.AddRange(Leave(route.Items[^1], route.Items[^2], side: 0, route.Items[^2].Across).Reverse());
        DrawArrow(route.IsBackward ? [.. Enumerable.Reverse(line)] : line, Palette.Ink);
        Write(names, MiddleOf(named), isDownward ? named.Across + Clearance : named.Across - named.Before, Palette.Ink);
    }

    /// <summary>The line from a box's edge to the layer of a neighbouring item, which it reaches at a place across.</summary>
    /// <param name="side">Which of a loop's two lines it is: -1 or 1. Otherwise 0.</param>
    private IEnumerable<ScreenPoint> Leave(LayerItem box, LayerItem toward, int side, double across)
    {
        var size = SizeOf(Array.IndexOf(boxes, box));
        var way = toward.Layer - box.Layer;
        var port = box.Across + PortOf(box, toward, side, room: (size.Across / 2) - Clearance);
        var (own, other) = (layout.Bands[box.Layer], layout.Bands[toward.Layer]);
        var edge = MiddleOf(box) + (way * size.Along / 2);

        // It runs straight for the length of a head.
        var start = way > 0 ? Math.Max(own.End, edge + Head) : Math.Min(own.Start, edge - Head);
        return Bend(start, port, way > 0 ? other.Start : other.End, across).Prepend(At(edge, port));
    }

    /// <summary>How far from the middle of a box's edge a line meets it. The straightest takes the middle.</summary>
    private double PortOf(LayerItem box, LayerItem toward, int side, double room)
    {
        var ends = routes.SelectMany(route => route.Ends).Where(end => end.Box == box && end.Toward.Layer == toward.Layer)
            .OrderBy(end => (end.Toward.Across, end.Side)).ToList();
        var straight = ends.FindIndex(end => end.Side == 0 && end.Toward.Across == box.Across);
        var middle = straight >= 0 ? straight : (ends.Count - 1) / 2.0;
        var gap = Math.Min(12, room / Math.Max(1, Math.Max(middle, ends.Count - 1 - middle)));
        return gap * (ends.IndexOf((box, toward, side)) - middle);
    }

    private IEnumerable<ScreenPoint> Bend(double start, double fromAcross, double end, double toAcross)
    {
        const int Pieces = 16;
        for (var piece = 0; piece <= Pieces; piece++)
        {
            var share = (double)piece / Pieces;
            var smoothStep = share * share * (3 - (2 * share));
            yield return At(start + (share * (end - start)), fromAcross + (smoothStep * (toAcross - fromAcross)));
        }
    }

    private void DrawArrow(List<ScreenPoint> line, OxyColor colour)
    {
        var tip = line[^1];
        var back = line[^2] - tip;
        back *= Head / back.Length;
        var side = new ScreenVector(back.Y, -back.X) * 0.42;
        canvas.DrawLine([.. line[..^1], tip + back], colour, 1.3, default, null, LineJoin.Round);
        canvas.DrawPolygon([tip, tip + back + side, tip + back - side], colour, OxyColors.Undefined, 0, default, null, LineJoin.Round);
    }

    /// <summary>Names one below the other, with their middle at a place along, and starting at a place across.</summary>
    private void Write(IReadOnlyList<string> names, double along, double across, OxyColor colour)
    {
        var start = At(along, across);
        var top = isDownward ? start.Y - (names.Count * LineHeight / 2) : start.Y;
        foreach (var (i, name) in names.Index())
        {
            var align = isDownward ? HorizontalAlignment.Left : HorizontalAlignment.Center;
            canvas.Write(Short(name), start.X, top + ((i + 0.5) * LineHeight), colour, align);
        }
    }

    private double MiddleOf(LayerItem item) => (layout.Bands[item.Layer].Start + layout.Bands[item.Layer].End) / 2;

    private ScreenPoint At(double along, double across) =>
        isDownward ? new(Margin + across, Margin + along) : new(Margin + along, Margin + across);

    /// <summary>The items that an arrow passes, in the order of the layers. A loop has its box and its name.</summary>
    private sealed record Route(FlowArrow Arrow, LayerItem[] Items, bool IsBackward)
    {
        public bool IsLoop => Arrow.From == Arrow.To;

        public IEnumerable<(LayerItem Box, LayerItem Toward, int Side)> Ends =>
            IsLoop ? [(Items[0], Items[1], -1), (Items[0], Items[1], 1)] : [(Items[0], Items[1], 0), (Items[^1], Items[^2], 0)];
    }
}
