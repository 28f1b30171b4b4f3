using Google.Protobuf;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Each entry comes from one tile, so the order of merging cannot matter.</summary>
internal sealed class SimulateTally(RegionPlan scenario, RunLayout layout) : IMethodTally
{
    public long Points => Runs.Count;

    /// <summary>Each run's summaries, by its id. A run that a release before 0.5.0 stored has only those of the roles.</summary>
    public SortedDictionary<long, double[]> Runs { get; } = [];

    /// <summary>The random runs that met an argument out of range.</summary>
    public SortedSet<long> Failed { get; } = [];

    /// <summary>The other random runs that had a value which is not finite, or a state below 0.</summary>
    public SortedSet<long> Suspect { get; } = [];

    /// <summary>By ensemble.</summary>
    public SortedDictionary<long, BandsMessage> Bands { get; } = [];

    private int Width => layout.Summaries.All.Count;

    public Action Read(ByteString bytes)
    {
        var message = RunsMessage.Parser.Read(bytes.Memory);
        var mayBeOld = layout.BandValues == 0 && message.Further.Count == 0;
        var further = mayBeOld ? 0 : Width - Summaries.OfRoles;
        var ids = scenario.Grid.Combinations * layout.RunsOfPoint;
        var fits = message.Points == message.Runs.Count
            && message.Summaries.Count == Summaries.OfRoles * message.Runs.Count
            && message.Further.Count == (long)further * message.Runs.Count
            && message.Runs.Concat(message.Failed).Concat(message.Suspect).All(id => id >= 0 && id < ids)
            && message.Bands.All(one => one.Ensemble >= 0 && one.Ensemble < layout.BandedEnsembles(scenario))
            && message.Bands.All(one => one.Values.Count == layout.BandValues);
        Messages.Expect(fits, $"The results do not fit the grid of {scenario.Name}.");
        return () =>
        {
            foreach (var (run, id) in message.Runs.Index())
            {
                var summaries = new double[Summaries.OfRoles + further];
                Runs[id] = summaries;
                for (var i = 0; i < summaries.Length; i++)
                {
                    summaries[i] = i < Summaries.OfRoles
                        ? message.Summaries[run * Summaries.OfRoles + i]
                        : message.Further[run * further + i - Summaries.OfRoles];
                }
            }

            Failed.UnionWith(message.Failed);
            Suspect.UnionWith(message.Suspect);
            foreach (var bands in message.Bands)
            {
                Bands[bands.Ensemble] = bands;
            }
        };
    }

    public IMessage Write()
    {
        var message = new RunsMessage { Points = Points, Runs = { Runs.Keys }, Failed = { Failed }, Suspect = { Suspect } };
        message.Bands.Add(Bands.Values);

        // If any run lacks its last values, none are saved, and the conclusion works them all out.
        var width = Runs.Values.All(summaries => summaries.Length == Width) ? Width : Summaries.OfRoles;
        message.Summaries.Capacity = Summaries.OfRoles * Runs.Count;
        message.Further.Capacity = (width - Summaries.OfRoles) * Runs.Count;
        foreach (var summaries in Runs.Values)
        {
            for (var i = 0; i < width; i++)
            {
                var field = i < Summaries.OfRoles ? message.Summaries : message.Further;
                field.Add(summaries[i]);
            }
        }

        return message;
    }
}
