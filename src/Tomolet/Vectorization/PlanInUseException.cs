namespace Tomolet;

/// <summary>
/// A plan was entered twice. To callers it is an <see cref="InvalidOperationException"/>; the C ABI tells it apart.
/// </summary>
internal sealed class PlanInUseException(string plan)
    : InvalidOperationException($"This {plan} is already in a call. It serves one call at a time; give each thread its own.");
