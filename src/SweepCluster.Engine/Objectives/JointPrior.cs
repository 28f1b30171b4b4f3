using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// The prior of a group of regions, in coordinates that each run over the whole line. Values and coordinates have one order: the shared
/// parameters, and then each region's own. Not thread-safe.
/// </summary>
/// <remarks>
/// The map from coordinates to values has a <em>form</em>, which is the two numbers of a <see cref="Centring"/> for each parameter. Every
/// form gives the same posterior of the values, but not the same shape for a sampler to move in.
/// </remarks>
internal sealed class JointPrior
{
    private readonly List<FreeParameter> parameters;
    private readonly HashSet<int> inLikelihood = [];
    private readonly List<int[]> places = [];
    private readonly List<(int First, int Count)> own = [];

    // Each comes after its parents.
    private readonly PriorLink[] links;

    public JointPrior(Plan plan, RegionGroup group)
    {
        parameters = [.. group.Shared];
        SharedCount = parameters.Count;
        var sharedPlaces = parameters.Index().ToDictionary(one => one.Item.Index, one => one.Index);
        var linked = new HashSet<int>();
        List<PriorLink> ofParameters = [], factors = [];
        foreach (var region in group.Regions)
        {
            var space = region.Free;
            var first = parameters.Count;
            var next = first;
            int[] ofAxes = [.. space.Parameters.Select(parameter => parameter.IsShared ? sharedPlaces[parameter.Index] : next++)];
            parameters.AddRange(space.Parameters.Where(parameter => !parameter.IsShared));
            places.Add(ofAxes);
            own.Add((first, next - first));
            inLikelihood.UnionWith(space.Kernels.ActingAxes.Select(axis => ofAxes[axis]));
            foreach (var axis in space.InOrderOfPriors().Where(axis => linked.Add(ofAxes[axis])))
            {
                ofParameters.Add(PriorLink.Of(region, axis, ofAxes));
                if (space.Priors[axis] is { Density: not "1" } written)
                {
                    factors.Add(PriorLink.Factor(region, ParameterSpace.DensityOf(written, plan.Model), ofAxes));
                }
            }
        }

        links = [.. ofParameters, .. factors];
        TapeSize = links.Sum(link => link.TapeSize);
    }

    public int Size => parameters.Count;

    public int SharedCount { get; }

    public int FormSize => 2 * Size;

    public int TapeSize { get; }

    private IEnumerable<PriorLink> OfParameters => links.Take(Size);

    /// <summary>The place of each free parameter of one of the group's regions.</summary>
    public int[] PlacesOf(int member) => places[member];

    public (int First, int Count) OwnOf(int member) => own[member];

    public string NameOf(int place) => parameters[place].Name;

    /// <summary>Whether no region's likelihood depends on it.</summary>
    public bool IsHyperparameter(int place) => !inLikelihood.Contains(place);

    /// <summary>The form in which the origin is the prior's centre, and standard normal coordinates are roughly a draw from it.</summary>
    public double[] NonCentred() => FormOf(_ => Centring.None);

    /// <summary>The form in which the spread of a parameter's prior has no part in its value.</summary>
    public double[] Centred() => FormOf(link => link.HasParents ? Centring.Full : Centring.None);

    /// <summary>The form that suits some draws of the values from the posterior. Fifty are enough.</summary>
    /// <param name="slopes">At each draw, the log likelihood's gradient by the values.</param>
    public double[] Adapt(IReadOnlyList<double[]> draws, IReadOnlyList<double[]>? slopes = null) => FormOf(link =>
    {
        if (!link.HasParents)
        {
            return Centring.None;
        }

        Placed[] placed = [.. draws.Select(values => link.Locate(values))];
        double ByPlace(double[] byValues, int draw) => byValues[link.Place] * link.Run(placed[draw].Place, Centring.Full, draws[draw])[2];
        return slopes is not null && Centring.IsPinned(placed, [.. slopes.Select(ByPlace)]) ? Centring.Full : Centring.For(placed);
    });

    /// <summary>Values to begin from: the job's own starts, and else the centre of each prior.</summary>
    public double[] Start()
    {
        var values = new double[Size];
        foreach (var link in OfParameters)
        {
            values[link.Place] = parameters[link.Place].Start ?? double.NaN;
            if (!double.IsFinite(link.Locate(values).Place))
            {
                values[link.Place] = link.Run(0, Centring.None, values)[0];
            }
        }

        return values;
    }

    /// <summary>Works out the values at some coordinates.</summary>
    /// <param name="tape">Receives what <see cref="Pull"/> needs.</param>
    /// <returns>The log density of the coordinates under the prior, up to a constant, or minus infinity.</returns>
    public double Map(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> form, Span<double> values, Span<double> tape)
    {
        var logDensity = 0.0;
        foreach (var link in links)
        {
            var place = link.Place;
            var results = place < 0 ? link.Run(0, Centring.None, values) : link.Run(coordinates[place], At(form, place), values);
            if (place >= 0)
            {
                values[place] = results[0];
            }

            logDensity += results[1];
            results.CopyTo(tape);
            tape = tape[results.Length..];
        }

        return double.IsFinite(logDensity) ? logDensity : double.NegativeInfinity;
    }

    /// <summary>The gradient, by the coordinates, of a log likelihood plus the log density that <see cref="Map"/> gave.</summary>
    /// <param name="byValues">The log likelihood's gradient by the values. It is overwritten.</param>
    public void Pull(ReadOnlySpan<double> tape, Span<double> byValues, Span<double> byCoordinates)
    {
        var start = TapeSize;
        for (var i = links.Length - 1; i >= 0; i--)
        {
            var link = links[i];
            start -= link.TapeSize;
            var slope = link.Pull(tape[start..], byValues);
            if (link.Place >= 0)
            {
                byCoordinates[link.Place] = slope;
            }
        }
    }

    /// <summary>Works out the coordinates of some values.</summary>
    public void Invert(ReadOnlySpan<double> values, ReadOnlySpan<double> form, Span<double> coordinates)
    {
        foreach (var link in OfParameters)
        {
            coordinates[link.Place] = At(form, link.Place).CoordinateOf(link.Locate(values));
        }
    }

    private static Centring At(ReadOnlySpan<double> form, int place) => new(form[2 * place], form[(2 * place) + 1]);

    private double[] FormOf(Func<PriorLink, Centring> choose)
    {
        var form = new double[FormSize];
        foreach (var link in OfParameters)
        {
            (form[2 * link.Place], form[(2 * link.Place) + 1]) = choose(link);
        }

        return form;
    }
}
