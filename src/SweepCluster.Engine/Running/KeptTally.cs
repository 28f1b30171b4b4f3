using Google.Protobuf;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>Makes a sweep's first tally from what another has stored: whole or begun phases, and a back-test's origins.</summary>
internal static class KeptTally
{
    /// <summary>The names of the sweep's phases that the build which saved a tally computed as this one does.</summary>
    /// <exception cref="InvalidDataException">The bytes are no tally.</exception>
    public static IEnumerable<string> PhasesThatStand(Sweep sweep, ReadOnlyMemory<byte> saved) =>
        sweep.PhasesBefore(sweep.CorrectionSince(TallyMessage.Parser.Read(saved).Format)).Select(phase => phase.Name);

    /// <param name="saved">The other sweep's tally.</param>
    /// <param name="phases">The names of the phases to keep, whose keys are the same in both sweeps.</param>
    /// <param name="tiles">How many of the new sweep's tiles that makes.</param>
    /// <exception cref="InvalidDataException">The bytes are no tally, or hold something that no known phase writes.</exception>
    public static ITally Make(Sweep sweep, ReadOnlyMemory<byte> saved, IReadOnlyCollection<string> phases, long tiles)
    {
        // The other sweep's regions may then be others.
        if (phases.Count == 0)
        {
            return sweep.Begin();
        }

        var message = TallyMessage.Parser.Read(sweep.Begin().Save());
        message.OpenTiles -= tiles;
        message.Regions.Clear();
        message.Regions.Add(CutDown(sweep, TallyMessage.Parser.Read(saved), phases));
        return sweep.Restore(message.ToByteArray());
    }

    /// <summary>Merges each tile of a back-test whose forecasts the other sweep has, as if it had been computed.</summary>
    /// <param name="saved">The other sweep's tally.</param>
    /// <param name="ownOrigin">The key of the other sweep's own origin, which may be an earlier one here.</param>
    /// <returns>Those tiles, and how many origins have all theirs among them.</returns>
    /// <exception cref="InvalidDataException">The bytes are no tally.</exception>
    public static (List<TileRange> Tiles, int Origins) AddOrigins(Sweep sweep, ITally tally, ReadOnlyMemory<byte> saved, string ownOrigin)
    {
        if (sweep.Backtest is not { Phase.TileCount: > 0 } backtest || !PhasesThatStand(sweep, saved).Contains(BacktestPhase.PhaseName))
        {
            return ([], 0);
        }

        var stored = ForecastsOf(sweep, TallyMessage.Parser.Read(saved), ownOrigin).ToLookup(one => (one.Origin, one.Region));
        var phase = sweep.Phases.Index().Single(one => one.Item.Name == BacktestPhase.PhaseName).Index;
        var whole = backtest.Origins.ToHashSet();
        var tiles = new List<TileRange>();
        for (var tile = 0L; tile < backtest.Phase.TileCount; tile++)
        {
            var (origin, regions) = backtest.Phase.Locate(tile);
            var found = new EarlierForecastsMessage { Forecasts = { regions.SelectMany(region => stored[(origin.Key, region)].Take(1)) } };
            if (found.Forecasts.Count < regions.Length)
            {
                whole.Remove(origin);
                continue;
            }

            var partial = new PartialMessage { Phase = phase, First = tile, End = tile + 1, Regions = { found.ToByteString() } };
            tally.Merge(new(phase, tile, tile + 1), partial.ToByteArray());
            if (tiles.Count > 0 && tiles[^1].End == tile)
            {
                tiles[^1] = tiles[^1] with { End = tile + 1 };
            }
            else
            {
                tiles.Add(new(phase, tile, tile + 1));
            }
        }

        return (tiles, whole.Count);
    }

    /// <summary>All that a tally has so far, of its earlier origins and of its own.</summary>
    private static IEnumerable<EarlierForecastMessage> ForecastsOf(Sweep sweep, TallyMessage saved, string ownOrigin)
    {
        var earlier = saved.Regions.Take(1).SelectMany(region => EarlierForecastsMessage.Parser.Read(region.Memory).Forecasts);
        var own = CutDown(sweep, saved, [ForecastModule.PhaseName])
            .Select((forecast, region) => new EarlierForecastMessage { Origin = ownOrigin, Region = region, Forecast = forecast });
        return earlier.Concat(own.Where(one => !one.Forecast.IsEmpty));
    }

    /// <summary>Each region's tally with only what some phases wrote.</summary>
    private static IEnumerable<ByteString> CutDown(Sweep sweep, TallyMessage saved, IReadOnlyCollection<string> phases)
    {
        PhaseKind[] kinds = [.. sweep.Modules.SelectMany(module => module.PhaseKinds)];
        var known = kinds.SelectMany(kind => kind.Fields).Append(EarlierForecastsMessage.ForecastsFieldNumber).ToHashSet();
        var kept = kinds.Where(kind => phases.Contains(kind.Name)).SelectMany(kind => kind.Fields).ToHashSet();
        return saved.Regions.Select(region => Filter(region.ToByteArray(), kept, known));
    }

    private static ByteString Filter(byte[] region, HashSet<int> kept, HashSet<int> known)
    {
        using var input = new CodedInputStream(region);
        using var output = new MemoryStream();
        try
        {
            while (!input.IsAtEnd)
            {
                var start = (int)input.Position;
                var field = WireFormat.GetTagFieldNumber(input.ReadTag());
                Messages.Expect(known.Contains(field), $"No phase of this build writes field {field}.");
                input.SkipLastField();
                if (kept.Contains(field))
                {
                    output.Write(region, start, (int)input.Position - start);
                }
            }
        }
        catch (InvalidProtocolBufferException fault)
        {
            throw new InvalidDataException("The bytes are damaged.", fault);
        }

        return UnsafeByteOperations.UnsafeWrap(output.ToArray());
    }
}
