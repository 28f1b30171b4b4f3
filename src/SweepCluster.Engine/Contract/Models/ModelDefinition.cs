using System.Globalization;

namespace SweepCluster.Engine.Models;

/// <summary>A model as its file states it. Formulas are text here; <see cref="ModelChecker"/> reads them.</summary>
/// <remarks>
/// A formula may name parameters, lets, states, transitions and inputs, the time <c>t</c>, the step <c>dt</c>, <c>pi</c>, and
/// <c>first_count</c>, the count reported on day 0. Defaults, delays and the warm-up are fixed for a whole simulation,
/// so they cannot depend on time, states or inputs. In an initial formula these have their values at the start.
/// An entry whose name has indices, such as <c>S[a]</c>, is an array. <see cref="ModelChecker.Expand"/> gives each element an entry
/// of its own, and the model of a checked job is always in that form.
/// </remarks>
public sealed record ModelDefinition
{
    /// <summary>A <see cref="Tolerance"/> that leaves the error of integration far below that of any data.</summary>
    public const double UsualTolerance = 1e-7;

    internal const int UsualMaxSteps = 5_000;

    public required string Name { get; init; }

    public string About { get; init; } = "";

    public TimeKind Time { get; init; }

    /// <summary>The unit of <c>t</c>, of rates and of every length of time. A discrete model takes one step for each.</summary>
    public TimeUnit Unit { get; init; }

    /// <summary>Continuous time: the longest Runge-Kutta step. Null means a quarter of a day.</summary>
    public double? Step { get; init; }

    /// <summary>Continuous time: turns on adaptive steps, in place of <see cref="Step"/>, with this relative error in each.</summary>
    public double? Tolerance { get; init; }

    /// <summary>How many adaptive steps a simulation may try, beyond ten for each time at which it is observed. Null means 5,000.</summary>
    public int? MaxSteps { get; init; }

    /// <summary>A formula for how long before time 0 the states have their initial values. In discrete time, a whole number.</summary>
    public string? WarmUp { get; init; }

    /// <summary>Continuous time: the warm-up takes this many steps however long it is, so that every lane does the same work.</summary>
    public int WarmUpSteps { get; init; } = 200;

    public IReadOnlyList<ModelIndex> Indices { get; init; } = [];

    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    public IReadOnlyList<Input> Inputs { get; init; } = [];

    public IReadOnlyList<Let> Lets { get; init; } = [];

    public required IReadOnlyList<State> States { get; init; }

    public IReadOnlyList<Transition> Transitions { get; init; } = [];

    public IReadOnlyList<Output> Outputs { get; init; } = [];

    public IReadOnlyList<Jump> Events { get; init; } = [];

    public ModelRoles Roles { get; init; } = new();

    /// <summary>The warm-up, if it is written as a whole number.</summary>
    internal int? WholeWarmUp => int.TryParse(WarmUp, CultureInfo.InvariantCulture, out var length) ? length : null;

    /// <summary>The length of one day in the model's unit of time.</summary>
    public double DayLength => Unit switch
    {
        TimeUnit.Years => 1 / 365.25,
        TimeUnit.Months => 12 / 365.25,
        TimeUnit.Weeks => 1.0 / 7,
        _ => 1,
    };

    /// <summary>In a checked random job, and only there: the longest step, which takes the place of any step or tolerance.</summary>
    internal double? RandomStep { get; init; }

    internal bool IsAdaptive => Tolerance is not null && RandomStep is null;

    /// <summary>The most that a fixed step may last.</summary>
    internal double LongestStep => Time == TimeKind.Discrete ? 1 : RandomStep ?? Step ?? DayLength / 4;
}

public enum TimeKind
{
    /// <summary>A state's change is what one day adds to it.</summary>
    Discrete,

    /// <summary>A state's change is its rate.</summary>
    Continuous,
}

public enum TimeUnit
{
    Days,
    Years,
    Weeks,

    /// <summary>A twelfth of a year.</summary>
    Months,
}

/// <summary>A number that a spec may fix or sweep, which replaces its <paramref name="Default"/> formula.</summary>
public sealed record Parameter(string Name, string? Default = null)
{
    public double? Min { get; init; }

    public double? Max { get; init; }

    public double? Above { get; init; }

    public double? Below { get; init; }

    /// <summary>For an element, the name of the entry that it comes from, such as <c>S[a]</c>. Its formulas use those indices.</summary>
    public string? Array { get; init; }

    public string About { get; init; } = "";
}

/// <summary>A daily data series that formulas can name.</summary>
public sealed record Input(string Name, string About = "")
{
    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }
}

/// <summary>A name for a formula.</summary>
public sealed record Let(string Name, string Formula)
{
    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }
}

/// <summary>A compartment. In discrete time, <paramref name="Change"/> sees day t's time and day t - 1's states.</summary>
/// <remarks>Transitions add to the change. It is empty for a state that only they move.</remarks>
public sealed record State(string Name, string Initial, string Change, string About = "")
{
    /// <summary>Without this, a point that starts the state below 0 is no part of the grid.</summary>
    public bool CanBeNegative { get; init; }

    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }
}

/// <summary>A movement between states. Formulas name it for its flow: how many move in a unit of time.</summary>
/// <param name="From">The state that they leave. Null for births and other arrivals.</param>
/// <param name="To">The state that they enter. Null for deaths and other departures.</param>
/// <param name="Rate">A formula for the rate of each one in <paramref name="From"/>, or with none, of all arrivals together.</param>
public sealed record Transition(string Name, string? From, string? To, string Rate)
{
    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }

    public string About { get; init; } = "";
}

/// <summary>An event: at a time, states jump. An observation at that very time sees them after the jump.</summary>
/// <param name="At">A formula of parameters for its time.</param>
public sealed record Jump(string Name, string At, IReadOnlyList<StateJump> Changes)
{
    /// <summary>A formula of parameters for the time from one repeat to the next. Null means that it takes place once.</summary>
    public string? Every { get; init; }

    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }

    public string About { get; init; } = "";
}

/// <param name="Change">What is added to the state, worked out from the states just before the event.</param>
public sealed record StateJump(string State, string Change)
{
    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }
}

/// <summary>
/// A curve that can be fitted or drawn. Without <paramref name="Initial"/> it is a level, read from the states at time t.
/// With it, it is a flow: <paramref name="Value"/> is evaluated like a state's change and gives the amount since the
/// previous time, and <paramref name="Initial"/> is the amount at time 0.
/// </summary>
public sealed record Output(string Name, string Value, string? Initial = null)
{
    /// <summary>Continuous time: a formula for how far the output lags behind the states.</summary>
    public string? Delay { get; init; }

    /// <inheritdoc cref="Parameter.Array"/>
    public string? Array { get; init; }

    public string About { get; init; } = "";
}

/// <summary>Which of a model's names mean what, for summaries, surveys and figures.</summary>
public sealed record ModelRoles
{
    /// <summary>The output or state whose peak a simulation reports.</summary>
    public string? Peak { get; init; }

    /// <summary>The output or state that is the share ever infected: the final size, and what surveys measure.</summary>
    public string? Infected { get; init; }

    /// <summary>The parameter that is the basic reproduction number, or an output that is so at time 0.</summary>
    public string? R0 { get; init; }

    /// <summary>The output that is the reproduction number at time t.</summary>
    public string? Rt { get; init; }
}
