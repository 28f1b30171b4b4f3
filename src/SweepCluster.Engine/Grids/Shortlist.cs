using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Grids;

/// <summary>What a second pass over the grid needs of the search: its best point, and the profile entries still worth a visit.</summary>
internal static class Shortlist
{
    /// <summary>A profile entry is the least loss of all the points with that value, so one above the limit rules them all out.</summary>
    public static ShortlistMessage Write(Minima profiles, double limit)
    {
        // Run-length encoded: the runs are kept and ruled out by turns, and the first is kept.
        var message = new ShortlistMessage { Least = profiles.Losses[0], Best = profiles.PointOf(0) };
        var isRuledOut = false;
        var run = 0;
        foreach (var least in profiles.Losses)
        {
            var isAbove = least > limit;
            if (isAbove != isRuledOut)
            {
                message.Runs.Add(run);
                isRuledOut = isAbove;
                run = 0;
            }

            run++;
        }

        message.Runs.Add(run);
        return message;
    }

    /// <summary>By profile entry.</summary>
    public static bool[] RuledOut(this ShortlistMessage shortlist, Grid grid)
    {
        var ruledOut = new bool[grid.Entries];
        var first = 0;
        foreach (var (index, run) in shortlist.Runs.Index())
        {
            ruledOut.AsSpan(first, run).Fill(int.IsOddInteger(index));
            first += run;
        }

        return ruledOut;
    }
}
