using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How likely a fit makes a region's data, under the errors that the estimate's residuals show and not those that the loss declares. What
/// is not known of those errors is a number of equally likely cases, each of which gives every series one shape. The first has the
/// likeliest.
/// </summary>
internal sealed class QuasiLikelihood
{
    public const int Cases = 24;

    private readonly RegionPlan region;
    private readonly AxisEffects effects;
    private readonly Dictionary<int, ISeriesLikelihood> bySeries = [];

    /// <param name="estimate">With slopes.</param>
    /// <param name="totals">The series that are known to be running totals.</param>
    public QuasiLikelihood(RegionPlan region, Prediction estimate, AxisEffects effects, IEnumerable<int> totals, RandomStream random)
    {
        this.region = region;
        this.effects = effects;
        foreach (var series in region.ObservedSeries)
        {
            var (loss, observations) = (region.LossOf(series), region.ObservationsOf(series));
            bool? areTotals = totals.Contains(series) ? true : effects.CanFall(PlacesOf(series)) ? false : null;
            var model = new ErrorModel(region, series, estimate, areTotals, isForForecast: true);
            if (loss.IsLikelihood && !model.ShowsSize)
            {
                bySeries[series] = new DeclaredErrors(loss, observations);
                Declared.Add(series);
            }
            else if (model.Freedom > 0)
            {
                bySeries[series] = new LearntErrors(model, loss, observations, estimate, random.Branch(series));
                if (model.Likely[0].Family.Residuals.Factors is { HasChanged: true })
                {
                    WithChangedRhythm.Add(series);
                }
            }
            else
            {
                Unknown.Add(series);
            }
        }
    }

    /// <summary>The series whose likelihood is taken at its word.</summary>
    public List<int> Declared { get; } = [];

    /// <summary>The series whose weekly rhythm was not the same throughout.</summary>
    public List<int> WithChangedRhythm { get; } = [];

    /// <summary>The series of whose errors nothing is known. With any, it has no losses.</summary>
    public List<int> Unknown { get; } = [];

    /// <summary>Null unless the region shares parameters.</summary>
    public SharedEvidence? Others { get; init; }

    public ISeriesLikelihood this[int series] => bySeries[series];

    /// <summary>Whether the data say anything of a free parameter, at the estimate.</summary>
    public bool DependsOn(int axis) =>
        effects.MovesMeans(axis) || Declared.Exists(series => effects.MovesNoises(axis, PlacesOf(series))) || Others?.BearsOn(axis) == true;

    /// <summary>Whether a free parameter only sets the size of errors that are learnt instead. It then keeps its estimate.</summary>
    public bool Replaces(int axis) => !effects.MovesMeans(axis)
        && !Declared.Exists(series => effects.MovesNoises(axis, PlacesOf(series)))
        && bySeries.Keys.Any(series => effects.MovesNoises(axis, PlacesOf(series)));

    /// <summary>Minus its logarithm in each case, up to a constant for each. They are infinite where the point is impossible.</summary>
    public double[] Losses(double[] position, Prediction prediction)
    {
        var losses = new double[Cases];
        var isPossible = prediction.IsSimulated && double.IsFinite(prediction.Loss);
        Array.Fill(losses, isPossible ? Others?.LossAt(position) ?? 0 : double.NaN);
        foreach (var series in bySeries.Values.Where(_ => isPossible))
        {
            series.AddLosses(prediction, losses);
        }

        return Array.ConvertAll(losses, loss => double.IsFinite(loss) ? loss : double.PositiveInfinity);
    }

    /// <inheritdoc cref="ISeriesLikelihood.Around"/>
    public (double Loss, Block Derivatives) Around(double[] position, Prediction prediction, int errorCase)
    {
        var parts = bySeries.Values.Select(series => series.Around(prediction, errorCase));
        parts = Others is null ? parts : parts.Append((Others.LossAt(position), Others.BlockAt(position)));
        return parts.Aggregate((sum, next) => (sum.Loss + next.Loss, sum.Derivatives.Plus(next.Derivatives)));
    }

    private int[] PlacesOf(int series) => Array.ConvertAll(region.ObservationsOf(series), one => one.Place);
}
