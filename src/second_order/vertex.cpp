#include "second_order/vertex.hpp"

namespace apsis::second_order {
namespace {

// The cubic Lagrangian is (1/2) M_jk(h) Dh_j Dh_k, and the entries of M are a few linear forms in
// h. The loops below run over constant tables; unrolled, they are 2600 multiply-adds a point.

template <class Real>
using Jet = std::array<Real, jet_size>;
template <class Real>
using Forms = std::array<Real, vertex::form_count>;

template <class Real>
void evaluate_forms(const Jet<Real>& h, Forms<Real>& forms) {
#pragma GCC unroll 1024
  for (std::size_t n = 0; n < vertex::forms.size(); ++n) {
    const auto [form, i, value] = vertex::forms[n];
    const bool first = n == 0 || vertex::forms[n - 1].row != form;
    forms[form] = first ? Real(value) * h[i] : forms[form] + Real(value) * h[i];
  }
}

/// out_j += M_jk(a) Db_k.
template <class Real>
void add_gradient_part(const Jet<Real>& a, const Jet<Real>& b, Jet<Real>& out) {
  Forms<Real> forms;
  evaluate_forms(a, forms);
  Real sum = 0.0;
#pragma GCC unroll 1024
  for (std::size_t n = 0; n < vertex::couplings_by_row.size(); ++n) {
    const auto [j, k, form, sign] = vertex::couplings_by_row[n];
    if (n == 0 || vertex::couplings_by_row[n - 1].j != j) sum = out[j];
    sum = sign > 0 ? sum + forms[form] * b[k] : sum - forms[form] * b[k];
    if (n + 1 == vertex::couplings_by_row.size() || vertex::couplings_by_row[n + 1].j != j) {
      out[j] = sum;
    }
  }
}

/// out_i += (dM_jk / dh_i) Da_j Db_k.
template <class Real>
void add_metric_part(const Jet<Real>& a, const Jet<Real>& b, Jet<Real>& out) {
  Forms<Real> sums;
  Real one = 0.0;  // two sums, so that neither waits for the other
  Real other = 0.0;
#pragma GCC unroll 1024
  for (std::size_t n = 0; n < vertex::couplings_by_form.size(); ++n) {
    const auto [j, k, form, sign] = vertex::couplings_by_form[n];
    one = sign > 0 ? one + a[j] * b[k] : one - a[j] * b[k];
    if (j != k) other = sign > 0 ? other + a[k] * b[j] : other - a[k] * b[j];
    if (n + 1 == vertex::couplings_by_form.size() ||
        vertex::couplings_by_form[n + 1].form != form) {
      sums[form] = one + other;
      one = other = 0.0;
    }
  }
#pragma GCC unroll 1024
  for (const auto& [form, i, value] : vertex::forms) out[i] += Real(value) * sums[form];
}

}  // namespace

void apply_vertex(std::span<PointJet> a, std::span<const PointJet> b) {
  by_register<Lanes>([&]<class Real>(const Register<Real>& part) {
    for (std::size_t point = 0; point < a.size(); ++point) {
      std::array<Jet<Real>, 2> factors;
      Jet<Real> out;
      for (int i = 0; i < jet_size; ++i) {
        factors[0][i] = part.load(a[point][i]);
        factors[1][i] = part.load(b[point][i]);
        out[i] = 0.0;
      }
      add_metric_part(factors[0], factors[1], out);
#pragma GCC unroll 1
      for (int first = 0; first < 2; ++first) {
        add_gradient_part(factors[first], factors[1 - first], out);
      }
      for (int i = 0; i < jet_size; ++i) part.store(out[i], a[point][i]);
    }
  });
}

}  // namespace apsis::second_order
