using System.Runtime.CompilerServices;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// The prior of a group of regions, in coordinates that each run over the whole line. Values and coordinates have one order: the shared
/// parameters, and then each region's own. Not thread-safe.
/// </summary>
/// <remarks>
/// The map from coordinates to values has a <em>form</em>, which is the results of a <see cref="CentringFit"/> for each parameter, end to
/// end. Every form gives the same posterior of the values, but not the same shape for a sampler to move in.
/// </remarks>
internal sealed class JointPrior
{
    /// <summary>In a likelihood of more parameters, a warm-up has too few draws to learn how each follows the others.</summary>
    private const int MostPredictors = 16;

    /// <summary>More would hardly improve a form.</summary>
    private const int MostDraws = 500;

    private readonly FreeParameter[] parameters;
    private readonly int[][] places;
    private readonly List<(int First, int Count)> own = [];
    private readonly HashSet<int> inLikelihood = [];
    private readonly HashSet<int> stepped = [];

    // Those of a likelihood with more than MostPredictors, which therefore have none.
    private readonly HashSet<int> amongMany = [];

    // Each comes after its parents and its predictors.
    private readonly List<Term> terms = [];
    private readonly List<PriorLink> factors = [];

    // By parameter, for the point in hand: its unconstrained value, or the slope by that.
    private readonly double[] unconstrained;

    public JointPrior(Plan plan, RegionGroup group)
    {
        places = group.Places();
        SharedCount = group.Shared.Count;
        parameters = new FreeParameter[group.Parameters];
        unconstrained = new double[Size];
        foreach (var (region, ofAxes) in group.Regions.Zip(places))
        {
            var first = own.Count == 0 ? SharedCount : own[^1].First + own[^1].Count;
            own.Add((first, ofAxes.Count(place => place >= SharedCount)));
            inLikelihood.UnionWith(region.Free.Kernels.ActingAxes.Select(axis => ofAxes[axis]));
            stepped.UnionWith(region.Free.Kernels.Get<GradientModel>().Stepped.Select(axis => ofAxes[axis]));
            AddLinks(region, ofAxes, plan);
        }

        TapeSize = terms.Sum(term => term.TapeSize) + factors.Sum(factor => factor.TapeSize);
    }

    public int Size => parameters.Length;

    public int SharedCount { get; }

    public int FormSize { get; private set; }

    public int TapeSize { get; }

    /// <summary>The place of each free parameter of one of the group's regions.</summary>
    public int[] PlacesOf(int member) => places[member];

    public (int First, int Count) OwnOf(int member) => own[member];

    public string NameOf(int place) => parameters[place].Name;

    /// <summary>Whether no region's likelihood depends on it.</summary>
    public bool IsHyperparameter(int place) => !inLikelihood.Contains(place);

    /// <summary>The form in which the origin is the prior's centre, and standard normal coordinates are roughly a draw from it.</summary>
    public double[] NonCentred() => new double[FormSize];

    /// <summary>The form that suits some draws of the values from the posterior. Fifty are enough.</summary>
    /// <param name="slopes">At each draw, the log likelihood's gradient by the values.</param>
    public double[] Adapt(IReadOnlyList<double[]> draws, IReadOnlyList<double[]>? slopes = null)
    {
        int[] few = [.. Enumerable.Range(0, draws.Count).Where(draw => draw % (1 + ((draws.Count - 1) / MostDraws)) == 0)];
        var drawn = new Unconstrained[Size][];
        var form = NonCentred();
        foreach (var (link, predictors, start) in terms)
        {
            var place = link.Place;
            drawn[place] = Array.ConvertAll(few, draw => link.Unconstrain(draws[draw]));
            if (!link.HasParents && predictors.Length == 0)
            {
                continue;
            }

            double[] ValuesOf(int predictor) => Array.ConvertAll(drawn[predictor], draw => draw.Value);
            double SlopeAt(int draw, int i) => slopes![draw][place] * link.SlopeAt(drawn[place][i].Value, draws[draw]);
            var fit = new CentringFit(drawn[place], Array.ConvertAll(predictors, ValuesOf));
            var isPinned = slopes is not null && amongMany.Contains(place) && fit.IsPinned(few.Select(SlopeAt));

            // The likelihood jumps along a stepped parameter, so no other coordinate may move it.
            var chosen = !link.HasParents || isPinned || stepped.Contains(place) ? fit.Centred() : fit.Best();
            if (chosen.Skip(1).All(double.IsFinite))
            {
                chosen.CopyTo(form, start);
            }
        }

        return form;
    }

    /// <summary>Values to begin from: the job's own starts, and else the centre of each prior.</summary>
    public double[] Start()
    {
        var values = new double[Size];
        foreach (var (link, _, _) in terms)
        {
            values[link.Place] = parameters[link.Place].Start ?? double.NaN;
            if (!double.IsFinite(link.Unconstrain(values).Value))
            {
                values[link.Place] = link.Run(0, Centring.None, values)[0];
            }
        }

        return values;
    }

    /// <summary>Works out the values at some coordinates.</summary>
    /// <param name="tape">Receives what <see cref="Pull"/> needs.</param>
    /// <returns>The log density of the coordinates under the prior, up to a constant, or minus infinity.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Map(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> form, Span<double> values, Span<double> tape)
    {
        var logDensity = 0.0;
        foreach (var term in terms)
        {
            var place = term.Link.Place;
            var results = term.Link.Run(coordinates[place], CentringOf(term, form), values);
            values[place] = results[0];
            logDensity += results[1];
            unconstrained[place] = results[2];
            results.CopyTo(tape);
            term.SlopesIn(form).CopyTo(tape[results.Length..]);
            tape = tape[term.TapeSize..];
        }

        foreach (var factor in factors)
        {
            factor.Run(0, Centring.None, values).CopyTo(tape);
            logDensity += tape[1];
            tape = tape[factor.TapeSize..];
        }

        return double.IsFinite(logDensity) ? logDensity : double.NegativeInfinity;
    }

    /// <summary>The gradient, by the coordinates, of a log likelihood plus the log density that <see cref="Map"/> gave.</summary>
    /// <param name="byValues">The log likelihood's gradient by the values. It is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pull(ReadOnlySpan<double> tape, Span<double> byValues, Span<double> byCoordinates)
    {
        var start = TapeSize;
        for (var i = factors.Count - 1; i >= 0; i--)
        {
            start -= factors[i].TapeSize;
            factors[i].Pull(tape[start..], byValues, byUnconstrained: 0);
        }

        Array.Clear(unconstrained);
        for (var i = terms.Count - 1; i >= 0; i--)
        {
            var (link, predictors, _) = terms[i];
            start -= terms[i].TapeSize;
            var (byCoordinate, byMeasured) = link.Pull(tape[start..], byValues, unconstrained[link.Place]);
            byCoordinates[link.Place] = byCoordinate;
            for (var j = 0; j < predictors.Length; j++)
            {
                unconstrained[predictors[j]] += byMeasured * tape[start + link.TapeSize + j];
            }
        }
    }

    /// <summary>Works out the coordinates of some values.</summary>
    public void Invert(ReadOnlySpan<double> values, ReadOnlySpan<double> form, Span<double> coordinates)
    {
        foreach (var term in terms)
        {
            var drawn = term.Link.Unconstrain(values);
            coordinates[term.Link.Place] = CentringOf(term, form).CoordinateOf(drawn);
            unconstrained[term.Link.Place] = drawn.Value;
        }
    }

    /// <summary>
    /// A pooled parameter is measured given the shared ones. A region's others come after it, so that they follow it into a funnel.
    /// </summary>
    private void AddLinks(RegionPlan region, int[] ofAxes, Plan plan)
    {
        var space = region.Free;
        var links = space.InOrderOfPriors().ConvertAll(axis => (Axis: axis, Link: PriorLink.Of(region, axis, ofAxes)));
        var inHierarchy = links.Where(one => one.Link.HasParents).SelectMany(one => one.Link.Parents.Append(one.Link.Place)).ToHashSet();
        var earlier = new List<int>();
        var mayFollow = false;
        var areMany = space.Kernels.ActingAxes.Count > MostPredictors;
        amongMany.UnionWith(areMany ? ofAxes : []);
        foreach (var (axis, link) in links.OrderBy(one => (one.Link.Place >= SharedCount, !inHierarchy.Contains(one.Link.Place))))
        {
            var acts = space.Kernels.ActingAxes.Contains(axis);
            mayFollow |= acts && link.HasParents && !areMany;
            if (parameters[link.Place] is null)
            {
                parameters[link.Place] = space.Parameters[axis];
                terms.Add(new(link, acts && mayFollow && !stepped.Contains(link.Place) ? [.. earlier] : [], FormSize));
                FormSize += 2 + terms[^1].Predictors.Length;
                if (space.Priors[axis] is { Density: not "1" } written)
                {
                    factors.Add(PriorLink.Factor(region, ParameterSpace.DensityOf(written, plan.Model), ofAxes));
                }
            }

            if (acts)
            {
                earlier.Add(link.Place);
            }
        }
    }

    /// <summary>The values of its predictors must be in <see cref="unconstrained"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Centring CentringOf(Term term, ReadOnlySpan<double> form)
    {
        var measured = form[term.FormStart + 1];
        var slopes = term.SlopesIn(form);
        for (var i = 0; i < slopes.Length; i++)
        {
            measured += slopes[i] * unconstrained[term.Predictors[i]];
        }

        return new(form[term.FormStart], measured);
    }

    /// <summary>One parameter's part of the map. Its tape is its link's, and then the slopes of its measurement.</summary>
    /// <param name="Predictors">The earlier parameters that its measurement follows.</param>
    private sealed record Term(PriorLink Link, int[] Predictors, int FormStart)
    {
        public int TapeSize { get; } = Link.TapeSize + Predictors.Length;

        public ReadOnlySpan<double> SlopesIn(ReadOnlySpan<double> form) => form.Slice(FormStart + 2, Predictors.Length);
    }
}
