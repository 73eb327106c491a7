using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Tomolet;

/// <summary>Stopwatch ticks for each <see cref="Stage"/>, held in place so that a result needs no array.</summary>
internal struct StageTicks : IEquatable<StageTicks>
{
    private Values _values;

    public long this[Stage stage]
    {
        readonly get => _values[(int)stage];
        set => _values[(int)stage] = value;
    }

    public readonly bool Equals(StageTicks other) => ((ReadOnlySpan<long>)_values).SequenceEqual(other._values);

    public override readonly bool Equals(object? obj) => obj is StageTicks other && Equals(other);

    public override readonly int GetHashCode() => this[Stage.Other].GetHashCode();

    [InlineArray((int)Stage.TotalVariation + 1)]
    private struct Values
    {
        private long _first;
    }
}

/// <summary>Charges the caller's time to one stage after another.</summary>
internal sealed class StageClock
{
    private StageTicks _ticks;
    private Stage _current;
    private long _since;

    public void Restart() => (_ticks, _current, _since) = (default, Stage.Other, Stopwatch.GetTimestamp());

    /// <summary>Charges a stage until the result is disposed.</summary>
    public Lap Time(Stage stage) => new(this, SwitchTo(stage));

    public StageTicks Read()
    {
        SwitchTo(_current);
        return _ticks;
    }

    private Stage SwitchTo(Stage stage)
    {
        (long now, Stage previous) = (Stopwatch.GetTimestamp(), _current);
        _ticks[previous] += now - _since;
        (_current, _since) = (stage, now);
        return previous;
    }

    internal readonly ref struct Lap(StageClock clock, Stage outer)
    {
        public void Dispose() => clock.SwitchTo(outer);
    }
}
