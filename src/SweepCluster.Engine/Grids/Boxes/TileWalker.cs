namespace SweepCluster.Engine.Grids;

/// <summary>
/// Walks each tile with boxes or without, whichever has cost less. The other way is tried now and then, since bounds tighten as a
/// search goes on. Costs are counted and not timed, so a busy machine does not mislead it.
/// </summary>
/// <remarks>
/// Tiles differ in cost tenfold and grow cheaper with time. So each trial is compared with the tiles just before it, and the choice
/// rests on a few dozen such pairs. Trials draw on an allowance, which every other tile adds to.
/// </remarks>
/// <param name="makeBoxWalker">Null where boxes are never to be tried.</param>
/// <param name="isEager">Whether to use boxes in every tile, whatever they cost.</param>
internal sealed class TileWalker(Walker walker, Func<BoxWalker>? makeBoxWalker, bool isEager)
{
    /// <summary>A region with fewer tiles is over before its bounds are tight enough for boxes.</summary>
    public const int LeastTiles = 32;

    private const int FirstPlainTiles = 3;

    /// <summary>The share of the work that may be lost on trials.</summary>
    private const double TrialShare = 0.02;

    /// <summary>The allowance starts at that share of all the tiles, but at no more than this many tiles' worth.</summary>
    private const double MostFirstAllowance = 16;

    /// <summary>A trial is charged at least this many tiles' worth, or two ways that cost the same would take turns for ever.</summary>
    private const double LeastCharge = 0.25;

    /// <summary>Boxes must be this much cheaper by the count, which is rough.</summary>
    private const double Margin = 1.1;

    /// <summary>The weight of a pair relative to the next, in the moving sums.</summary>
    private const double Decay = 31 / 32.0;

    private BoxWalker? boxWalker;
    private long tiles;
    private bool wasTrial;

    // What a tile has lately cost in the cheaper way, and the moving sums of both ways over the pairs.
    private double usualCycles;
    private double plainCycles;
    private double boxCycles;

    // How many tiles' worth may still be lost on trials.
    private double allowance = Math.Min(MostFirstAllowance, TrialShare * walker.Tiling.Tiles);

    /// <summary>Roughly what it has spent so far.</summary>
    public double Cycles => walker.Cycles + (boxWalker?.Cycles ?? 0);

    /// <inheritdoc cref="BoxWalker.Boxes"/>
    public long Boxes => boxWalker?.Boxes ?? 0;

    /// <inheritdoc cref="Walker.Simulated"/>
    public long Simulated => walker.Simulated;

    /// <summary>Its walker, if that may have long tiles. A model that boxes can bound is small and discrete, and so has none.</summary>
    public Walker? OfLongTiles => makeBoxWalker is null && walker.HasLongTiles ? walker : null;

    private double Invested => boxWalker?.Invested ?? 0;

    private bool BoxesPay => Margin * boxCycles < plainCycles;

    /// <inheritdoc cref="Walker.Walk(long)"/>
    public long Walk(long tile)
    {
        if (makeBoxWalker is null)
        {
            return walker.Walk(tile);
        }

        if (isEager)
        {
            return WalkWithBoxes(tile, double.PositiveInfinity);
        }

        var before = Cycles;
        var investedBefore = Invested;
        var isTrial = tiles >= FirstPlainTiles && allowance > 0 && !wasTrial;
        var usesBoxes = isTrial ? !BoxesPay : BoxesPay;

        // Boxes may take as long as a usual tile does without them.
        var budget = BoxesPay ? usualCycles * plainCycles / boxCycles : usualCycles;
        var points = usesBoxes ? WalkWithBoxes(tile, budget) : WalkPlainly(tile);

        // A tile whose rows are all ruled out says nothing of either way.
        if (points > 0)
        {
            var invested = Invested - investedBefore;
            allowance -= isTrial ? invested / usualCycles : 0;
            Note(Cycles - before - invested, isTrial);
        }

        return points;
    }

    private long WalkWithBoxes(long tile, double budget) => (boxWalker ??= makeBoxWalker!()).Walk(tile, budget);

    private long WalkPlainly(long tile) => boxWalker?.WalkPlainly(tile) ?? walker.Walk(tile);

    private void Note(double cycles, bool isTrial)
    {
        wasTrial = isTrial;
        if (!isTrial)
        {
            usualCycles += (cycles - usualCycles) / Math.Min(++tiles, 8);
            allowance += TrialShare;
            return;
        }

        var boxesPaid = BoxesPay;
        boxCycles = Decay * boxCycles + (boxesPaid ? usualCycles : cycles);
        plainCycles = Decay * plainCycles + (boxesPaid ? cycles : usualCycles);

        allowance -= Math.Max(cycles / usualCycles - 1, LeastCharge);
        if (BoxesPay != boxesPaid)
        {
            usualCycles *= boxesPaid ? plainCycles / boxCycles : boxCycles / plainCycles;
        }
    }
}
