using SweepCluster.Inputs.Tests.Petab;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Petab.PetabFolder;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>X, Y and Z start at 1, 2 and 3, and only events change them. S is X + Y by a rule. T and U are both 1.</summary>
public sealed class SimultaneousEventTests : IDisposable
{
    private readonly PetabFolder problem = new();

    public void Dispose() => problem.Dispose();

    [Fact]
    public void Three_events_rotate_their_values_from_the_time_of_the_trigger() =>
        Assert.Equal(20_301, With(Event("a", "X=Y", "T"), Event("b", "Y=Z", "U"), Event("c", "Z=X", "1")).Observed(), 1e-6);

    [Fact]
    public void An_event_that_reads_through_a_rule_sees_the_values_before_the_others() =>
        Assert.Equal(70_203, With(Event("a", "X=7", "T"), Event("b", "Z=S", "U")).Observed(), 1e-6);

    [Theory]
    [InlineData("2", "1", 20_203)]
    [InlineData("1", "p", 10_103)]
    public void Events_that_read_at_their_turn_go_by_priority(string first, string second, double expected) => Assert.Equal(
        expected, With(Event("a", "X=Y", "T", first, late: true), Event("b", "Y=X", "U", second, late: true)).Observed(), 1e-6);

    [Fact]
    public void Doses_add_up_in_any_order_if_they_are_read_at_their_turn() =>
        Assert.Equal(80_203, With(Event("a", "X=X+3", "T", late: true), Event("b", "X=X+4", "1", late: true)).Observed(), 1e-6);

    [Fact]
    public void Events_may_fall_together_in_one_condition_and_apart_in_others()
    {
        With(Event("a", "X=Y", "T"), Event("b", "Y=X", "U"))
            .Set("conditions.tsv", "conditionId|U\nc|1\nd|1.5\ne|0.5\n")
            .Set("measurements.tsv", "observableId|simulationConditionId|time|measurement\ny|c|2|20103\ny|d|2|20203\ny|e|2|10103\n");

        Assert.Equal(3 * Normal(0, 1), problem.Loss(), 1e-9);
    }

    [Fact]
    public void An_estimated_time_may_come_to_lie_on_another()
    {
        With(Event("a", "X=Y", "T"), Event("b", "Y=X", "U")).Change("parameters.tsv", "k|log10|0.01|10|0.5|1", "U|lin|0|2|1|1");
        var job = problem.Import(nominal: false).Spec.Job;

        var loss = Serial.Run(job with { Estimate = [], Grid = [new("U", [1])] }).TotalLoss!.Value;

        Assert.Equal(Normal(20_103, 1), loss, 1e-3);
    }

    [Theory]
    [InlineData("X=5", "X=6", null, null, false)]
    [InlineData("X=X+3", "X=X+4", null, null, false)]
    [InlineData("X=5", "X=6", "1", "T", false)]
    [InlineData("X=5", "X=6", "1", null, false)]
    [InlineData("X=5", "X=6", "9", "Y", false)]
    [InlineData("X=5", "Z=S", null, null, true)]
    public void Events_whose_order_matters_and_is_open_are_refused_by_name(string a, string b, string? first, string? second, bool late) =>
        With(Event("a", a, "T", first, late), "»" + Event("b", b, "U", second, late), Event("c", "Y=1", "9"))
            .Refuses("'b' takes place at the same time as the event 'a', and their order matters to 'X'");

    [Fact]
    public void A_strict_trigger_beside_one_that_is_not_is_refused() =>
        With(Event("a", "X=Y", "T"), "»" + Event("b", "Y=X", "U").Replace("<geq/>", "<gt/>")).Refuses("Give them the same");

    [Fact]
    public void An_event_whose_time_another_sets_is_refused_by_name() =>
        With(Event("a", "U=0", "T"), "»" + Event("b", "Y=X", "U")).Refuses("the event 'b' depends on 'U'");

    [Fact]
    public void Random_events_give_what_the_rules_of_SBML_give_step_by_step()
    {
        var random = new Random(12);
        string[] names = ["X", "Y", "Z"];
        for (var run = 0; run < 8; run++)
        {
            int[] priorities = [1, 2, 3, 4, 5];
            random.Shuffle(priorities);
            var events = priorities.Select(priority =>
                (Priority: priority, At: random.Next(1, 3), Late: random.Next(2) == 0, Sets: random.Next(3), Reads: random.Next(3))).ToList();
            double[] values = [1, 2, 3];
            foreach (var together in events.OrderBy(one => one.At).GroupBy(one => one.At))
            {
                var atTrigger = values.ToArray();
                foreach (var one in together.OrderByDescending(one => one.Priority))
                {
                    values[one.Sets] = (one.Late ? values : atTrigger)[one.Reads] + one.Priority;
                }
            }

            using var own = new PetabFolder();
            var written = events.Select(one =>
                Event($"e{one.Priority}", $"{names[one.Sets]}={names[one.Reads]}+{one.Priority}", $"{one.At}", $"{one.Priority}", one.Late));

            Assert.Equal((10_000 * values[0]) + (100 * values[1]) + values[2], With(own, [.. written]).Observed(), 1e-6);
        }
    }

    /// <summary>A name, a number, or a sum of them.</summary>
    private static string Formula(string text) =>
        $"<apply><plus/>{string.Concat(text.Split('+').Select(term => char.IsLetter(term[0]) ? $"<ci>{term}</ci>" : $"<cn>{term}</cn>"))}</apply>";

    private static string Event(string id, string assignment, string at, string? priority = null, bool late = false) =>
        $"<event id='{id}' useValuesFromTriggerTime='{(late ? "false" : "true")}'>"
        + $"<trigger><math><apply><geq/>{Time}{Formula(at)}</apply></math></trigger>"
        + (priority is null ? "" : $"<priority><math>{Formula(priority)}</math></priority>")
        + $"<listOfEventAssignments><eventAssignment variable='{assignment[0]}'><math>{Formula(assignment[2..])}</math></eventAssignment>"
        + "</listOfEventAssignments></event>\n";

    private static PetabFolder With(PetabFolder folder, string[] events) => folder
        .Add("<listOfParameters><parameter id='X' value='1'/><parameter id='Y' value='2'/><parameter id='Z' value='3'/>")
        .Add("<parameter id='T' value='1'/><parameter id='U' value='1'/><parameter id='S'/></listOfParameters>")
        .Add($"<listOfRules><assignmentRule variable='S'><math>{Formula("X+Y")}</math></assignmentRule></listOfRules>")
        .Add($"<listOfEvents>{string.Concat(events)}</listOfEvents>")
        .Change("observables.tsv", "y|A", "y|10000 * X + 100 * Y + Z");

    private PetabFolder With(params string[] events) => With(problem, events);
}
